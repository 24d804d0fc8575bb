import { relative } from "node:path";
import type { ReadConfig } from "../../gateway/config/read-config.js";
import type { Variables } from "./read-env-file.js";

/** What `gateway.yaml` says of its local subgraphs, by name. Here they get processes of their own. */
export interface LocalSettings {
  readonly folders: ReadonlyMap<string, string>;
  readonly variables: ReadonlyMap<string, Variables>;
}

export function localSettings({ value, resolvePath }: ReadConfig): LocalSettings {
  const folders = new Map<string, string>();
  const variables = new Map<string, Variables>();
  for (const [name, { local, env = {} }] of Object.entries(value.subgraphs)) {
    if (!local || typeof local !== "string") continue;
    folders.set(name, relative(".", resolvePath(local)) || ".");
    // One that is set only in production must not hide the subgraph's `.env`.
    variables.set(name, Object.fromEntries(Object.entries(env).filter(([, text]) => text !== "")));
  }
  return { folders, variables };
}
