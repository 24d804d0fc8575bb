import cluster from "node:cluster";
import type { Logger } from "../../../common/logger.js";
import { type Ready, WORKER_VARIABLE } from "./messages.js";

/** Logs that the gateway serves. A worker tells its primary, which logs it once for all. */
export function announceReady(
  logger: Logger,
  { url, adminUrl, config }: Pick<Ready, "url" | "adminUrl" | "config">,
): void {
  const facts = { url, adminUrl, config };
  if (cluster.worker && process.env[WORKER_VARIABLE]) {
    cluster.worker.send({ sennit: "ready", ...facts, logLevel: logger.level } satisfies Ready);
  } else {
    logger.info(facts, `The gateway is ready at ${url}`);
  }
}
