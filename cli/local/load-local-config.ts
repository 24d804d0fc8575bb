import { existsSync } from "node:fs";
import { relative } from "node:path";
import type { LoadOptions } from "../../common/config/load-config.js";
import { InputError, type Place } from "../../common/problem.js";
import {
  type LoadedSubgraphConfig,
  loadSubgraphConfig,
  subgraphConfigFile,
} from "../../subgraph-kit/config/load-subgraph-config.js";

/** @param place Where the folder was named. */
export function loadLocalConfig(
  folder: string,
  { place, ...options }: LoadOptions & { place?: Place } = {},
): Promise<LoadedSubgraphConfig> {
  const file = relative(".", subgraphConfigFile(folder));
  if (existsSync(file)) return loadSubgraphConfig(file, options);
  const message = existsSync(folder)
    ? `There is no subgraph.yaml in ${folder}, so it is not a subgraph's folder.`
    : `There is no folder ${folder}.`;
  throw new InputError({ message, place });
}
