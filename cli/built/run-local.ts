import type { SubgraphInProcess } from "../../subgraph-kit/runtime/serve/start-in-process.js";
import { type FolderHost, loggerFor, runOpened } from "../local/run-opened.js";
import { type BuiltSchema, loadBuiltConfig, openBuilt } from "./open-built.js";

/** Runs a subgraph of this build in the gateway's process. */
export async function runLocal(
  folder: string,
  schema: BuiltSchema,
  host: FolderHost,
): Promise<SubgraphInProcess> {
  const config = await loadBuiltConfig(folder);
  const logger = loggerFor(config, host);
  return runOpened(await openBuilt(config, schema, logger), logger, host);
}
