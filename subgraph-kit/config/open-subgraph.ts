import { isDeepStrictEqual } from "node:util";
import type { Source } from "graphql";
import { sourceFileOf } from "../../common/import-module.js";
import { createLogger, type Logger } from "../../common/logger.js";
import { leftOutOfTsconfig, tsconfigWarnings } from "../../common/tsconfig.js";
import { loadSubgraph } from "../schema/load-subgraph.js";
import { openPlugins } from "../schema/open-plugins.js";
import type { PluginHost } from "../schema/plugin.js";
import type { Subgraph } from "../schema/subgraph.js";
import { loadSources } from "../sources/load-sources.js";
import { checkNames } from "./check-names.js";
import { type ConfiguredPlugin, loadPlugins } from "./load-plugins.js";
import type { LoadedSubgraphConfig } from "./load-subgraph-config.js";
import { readSchemaSources } from "./read-schema-sources.js";
import { warn } from "./warn.js";

export interface OpenSubgraph {
  /** As the plugins left it. */
  readonly config: LoadedSubgraphConfig;
  readonly sources: readonly Source[];
  readonly plugins: readonly ConfiguredPlugin[];
  readonly subgraph: Subgraph;
  /** Closes the plugins. */
  close(): Promise<void>;
}

/** Runs the plugin pipeline up to `mutateConfig`: all that generating and serving share. */
export async function openSubgraph(
  config: LoadedSubgraphConfig,
  command: PluginHost["command"],
  logger: Logger = createLogger(config.value.server.log.level),
): Promise<OpenSubgraph> {
  const folder = config.resolvePath(".");
  const entry = sourceFileOf(config.resolvePath(config.value.resolvers));
  const leftOut = entry && /\.[cm]?tsx?$/.test(entry) ? leftOutOfTsconfig(entry, folder) : [];
  warn([...tsconfigWarnings(folder), ...leftOut], { command, logger });
  return openWithSources(config, await readSchemaSources(config), { command, logger });
}

/** `openSubgraph` for a schema that has been read already. */
export async function openWithSources(
  config: LoadedSubgraphConfig,
  sources: readonly Source[],
  { command, logger }: Pick<PluginHost, "command" | "logger">,
): Promise<OpenSubgraph> {
  const plugins = [...(await loadSources(config, sources)), ...(await loadPlugins(config))];
  const close = await openPlugins(plugins, { command, logger, resolvePath: config.resolvePath });
  try {
    const value = structuredClone(config.value);
    let subgraph = loadSubgraph({ typeDefs: sources, settings: config.value, plugins });
    for (const plugin of plugins) await plugin.mutateConfig?.(value, subgraph);
    if (!isDeepStrictEqual(value, config.value)) {
      subgraph = loadSubgraph({ typeDefs: sources, settings: value, plugins });
    }
    const mutated = { ...config, value };
    checkNames(mutated, subgraph.schema);
    return { config: mutated, sources, plugins, subgraph, close };
  } catch (error) {
    await close();
    throw error;
  }
}
