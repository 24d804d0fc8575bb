import type { Source } from "graphql";
import type { ConfiguredPlugin } from "../config/load-plugins.js";
import type { LoadedSubgraphConfig } from "../config/load-subgraph-config.js";
import { userModuleFile } from "../config/load-user-module.js";

/** A plugin for each source that the config names. The code of the others is never loaded. */
export async function loadSources(
  config: LoadedSubgraphConfig,
  ownSchema: readonly Source[],
): Promise<ConfiguredPlugin[]> {
  const { sql, graphql, openapi, stitching } = config.value.sources;
  const plugins: ConfiguredPlugin[] = [];
  if (sql) plugins.push((await import("./sql/sql-plugin.js")).sqlPlugin(sql, config));
  if (graphql || openapi || stitching) {
    plugins.push((await import("./services/load-services.js")).loadServices(config, ownSchema));
  }
  return plugins;
}

/** The files that describe services, as absolute paths, for whoever watches a subgraph. */
export function serviceFiles({ value, resolvePath }: LoadedSubgraphConfig): string[] {
  const { graphql = {}, openapi = {} } = value.sources;
  return [
    ...Object.values(graphql).flatMap(({ schema }) => schema ?? []),
    ...Object.values(openapi).map(({ document }) => document),
  ].map(resolvePath);
}

/** The file of each stitching source's module, by what the config calls it. */
export function stitchingModules(config: LoadedSubgraphConfig): [path: string, file: string][] {
  return Object.entries(config.value.sources.stitching ?? {}).map(([name, { module }]) => [
    module,
    userModuleFile(config, module, ["sources", "stitching", name, "module"]),
  ]);
}
