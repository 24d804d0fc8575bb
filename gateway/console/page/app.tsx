import { type ReactNode, useEffect, useMemo, useState } from "react";
import type { GraphModel, Status } from "../api.js";
import { BuildFaults } from "./build-faults.js";
import { needsToken } from "./client.js";
import { ExploreView } from "./explore/explore-view.js";
import { GraphView } from "./graph/graph-view.js";
import { ErrorBoundary } from "./parts/error-boundary.js";
import { Notice } from "./parts/notice.js";
import { SubgraphNames } from "./parts/subgraph-tag.js";
import { useRoute, VIEWS } from "./route.js";
import { SchemaView } from "./schema-view.js";
import { ShadowsView } from "./shadows-view.js";
import { SignIn } from "./sign-in.js";
import { TopBar } from "./top-bar.js";
import { TrafficView } from "./traffic/traffic-view.js";
import { UsageView } from "./usage/usage-view.js";
import { useApi } from "./use-api.js";
import { type Theme, useTheme } from "./use-theme.js";

const STATUS_EVERY_MS = 1000;

export function App(): ReactNode {
  const [theme, toggleTheme] = useTheme();
  const [signIns, setSignIns] = useState(0);
  return (
    <Session
      key={signIns}
      theme={theme}
      onToggleTheme={toggleTheme}
      onSignIn={() => setSignIns(signIns + 1)}
    />
  );
}

interface SessionProps {
  readonly theme: Theme;
  onToggleTheme(): void;
  onSignIn(): void;
}

function Session({ theme, onToggleTheme, onSignIn }: SessionProps): ReactNode {
  const status = useApi<Status>("status", STATUS_EVERY_MS);
  // The version is in the route so that a reloaded supergraph is read again.
  const graph = useApi<GraphModel>(status.value && `graph?${status.value.version}`);
  const error = status.error ?? graph.error;
  const faults = status.value?.buildFaults ?? [];
  if (needsToken(error)) return <SignIn onSignIn={onSignIn} />;

  return (
    <>
      <TopBar status={status.value} theme={theme} onToggleTheme={onToggleTheme} />
      {error && graph.value && (
        <p className="banner" role="alert">
          {error.message} This is what was last known. Trying again…
        </p>
      )}
      {faults.length > 0 && <BuildFaults faults={faults} />}
      <main>
        {graph.value && status.value ? (
          <Views graph={graph.value} status={status.value} theme={theme} />
        ) : (
          <Notice title={error ? "The console cannot load" : "Loading…"}>{error?.message}</Notice>
        )}
      </main>
    </>
  );
}

function Views(props: { graph: GraphModel; status: Status; theme: Theme }): ReactNode {
  const { graph, status, theme } = props;
  const { view, query } = useRoute();
  const names = useMemo(() => graph.subgraphs.map(({ name }) => name), [graph]);
  // Explore starts when it is first seen, and then stays, so that a subscription runs on.
  const [hasExplored, setHasExplored] = useState(false);
  if (view === "explore" && !hasExplored) setHasExplored(true);
  useEffect(() => {
    document.title = `${VIEWS[view]} · Sennit`;
  }, [view]);

  return (
    <SubgraphNames.Provider value={names}>
      <ErrorBoundary>
        {hasExplored && <ExploreView sdl={graph.sdl} theme={theme} hidden={view !== "explore"} />}
      </ErrorBoundary>
      <ErrorBoundary key={view}>
        {view === "graph" && <GraphView graph={graph} status={status} query={query} />}
        {view === "schema" && <SchemaView sdl={graph.sdl} />}
        {view === "traffic" && <TrafficView query={query} />}
        {view === "usage" && <UsageView query={query} />}
        {view === "shadows" && <ShadowsView query={query} />}
      </ErrorBoundary>
    </SubgraphNames.Provider>
  );
}
