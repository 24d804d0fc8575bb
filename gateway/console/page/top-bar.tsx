import type { ReactNode } from "react";
import type { Status } from "../api.js";
import { headlineOf } from "./build-faults.js";
import { counted } from "./format.js";
import { IconButton } from "./parts/icon.js";
import { State } from "./parts/state.js";
import { Tabs } from "./parts/tabs.js";
import { linkTo, useRoute, VIEWS, type View } from "./route.js";
import type { Theme } from "./use-theme.js";

interface Props {
  readonly status: Status | undefined;
  readonly theme: Theme;
  onToggleTheme(): void;
}

export function TopBar({ status, theme, onToggleTheme }: Props): ReactNode {
  const { view } = useRoute();
  const tabs = Object.entries(VIEWS).map(([name, label]) => ({
    label,
    href: linkTo(name as View),
    isCurrent: name === view,
  }));
  return (
    <header className="top-bar">
      <h1>
        <img src="assets/console.svg" alt="" width={24} height={24} />
        Sennit
      </h1>
      <Tabs label="Views" tabs={tabs} />
      {status && <Overall {...status} />}
      <IconButton
        icon={theme === "dark" ? "sun" : "moon"}
        label={theme === "dark" ? "Use the light theme" : "Use the dark theme"}
        onClick={onToggleTheme}
      />
    </header>
  );
}

function Overall({ subgraphs, buildFaults }: Status): ReactNode {
  return (
    <a className="overall" href={linkTo("graph")}>
      {buildFaults.length > 0 && <State of="failed" label={headlineOf(buildFaults)} />}
      {(["down", "degraded"] as const).map((state) => {
        const count = subgraphs.filter(({ health }) => health === state).length;
        return count > 0 && <State key={state} of={state} label={`${count} ${state}`} />;
      })}
      <span>{counted(subgraphs.length, "subgraph")}</span>
    </a>
  );
}
