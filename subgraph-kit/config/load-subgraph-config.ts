import { join } from "node:path";
import {
  type LoadedConfig,
  type LoadOptions,
  loadConfig,
} from "../../common/config/load-config.js";
import { type SubgraphConfig, subgraphConfigSchema } from "./subgraph-config.js";

export type LoadedSubgraphConfig = LoadedConfig<SubgraphConfig>;

/** The config file that `location` means: the file itself, or the one in that folder. */
export function subgraphConfigFile(location: string): string {
  return /\.ya?ml$/.test(location) ? location : join(location, "subgraph.yaml");
}

/** Reads `subgraph.yaml`, given the file or its folder. */
export function loadSubgraphConfig(
  location: string,
  options?: LoadOptions,
): Promise<LoadedSubgraphConfig> {
  return loadConfig(subgraphConfigFile(location), subgraphConfigSchema, options);
}
