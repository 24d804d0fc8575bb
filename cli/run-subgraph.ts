import type { ServedSubgraph } from "../subgraph-kit/runtime/serve/serve-folder.js";
import { exitSoon } from "./exit-soon.js";
import { stopSignal } from "./stop-signal.js";

/** Serves until SIGTERM or SIGINT. */
export async function runSubgraph(starting: Promise<ServedSubgraph>): Promise<void> {
  const { url, adminUrl, logger, close } = await starting.catch(exitSoon);
  const stopped = stopSignal();
  logger.info({ url, adminUrl }, `The subgraph is ready at ${url}`);
  logger.info({ signal: await stopped }, "Finishing the requests in flight.");
  await close();
  process.exit(0);
}
