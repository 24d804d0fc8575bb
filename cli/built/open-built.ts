import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type DocumentNode, Source } from "graphql";
import type { Logger } from "../../common/logger.js";
import {
  type LoadedSubgraphConfig,
  loadSubgraphConfig,
} from "../../subgraph-kit/config/load-subgraph-config.js";
import { type OpenSubgraph, openWithSources } from "../../subgraph-kit/config/open-subgraph.js";
import { builtPath, pathOfCopy } from "./built-path.js";
import { sourceFileOf } from "./bundled-modules.js";
import { linkedByHeader } from "./recorded-links.js";

export interface BuiltSchema {
  /** In the bundle, since a user's glob would find a copy of a schema file beside the original. */
  readonly files: readonly { readonly name: string; readonly body: string }[];
  readonly links: readonly [header: string, definitions: DocumentNode["definitions"]][];
}

/** @param folder The subgraph's, from the folder that was built. */
export async function loadBuiltConfig(folder: string): Promise<LoadedSubgraphConfig> {
  const own = builtPath(pathOfCopy(folder));
  // What the build does not hold, such as a SQLite file, is found from the working directory.
  const resolvePath = (path: string): string => {
    const copy = resolve(own, pathOfCopy(path));
    return sourceFileOf(resolve(own, path)) ?? (existsSync(copy) ? copy : resolve(folder, path));
  };
  return { ...(await loadSubgraphConfig(resolve(own, "subgraph.yaml"))), resolvePath };
}

export function openBuilt(
  config: LoadedSubgraphConfig,
  schema: BuiltSchema,
  logger: Logger,
): Promise<OpenSubgraph> {
  const sources = schema.files.map(({ name, body }) => new Source(body, name));
  for (const [header, definitions] of schema.links) linkedByHeader.set(header, definitions);
  return openWithSources(config, sources, { command: "serve", logger });
}
