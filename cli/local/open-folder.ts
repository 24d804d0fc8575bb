import { openSubgraph } from "../../subgraph-kit/config/open-subgraph.js";
import type { SubgraphInProcess } from "../../subgraph-kit/runtime/serve/start-in-process.js";
import { loadLocalConfig } from "./load-local-config.js";
import { type FolderHost, loggerFor, runOpened } from "./run-opened.js";

/** Runs a kit folder in this process, as `sennit serve` would in its own. */
export async function openFolder(folder: string, host: FolderHost): Promise<SubgraphInProcess> {
  const config = await loadLocalConfig(folder);
  const logger = loggerFor(config, host);
  return runOpened(await openSubgraph(config, "serve", logger), logger, host);
}
