import { resolve } from "node:path";
import { readConfig } from "../gateway/config/read-config.js";
import { logFailedReload } from "../gateway/lifecycle/reload/reloader.js";
import { sourceOf } from "../gateway/lifecycle/reload/source-of.js";
import type { SupergraphSource } from "../gateway/lifecycle/reload/supergraph-source.js";
import { startGateway } from "../gateway/lifecycle/start-gateway.js";
import { announceReady } from "../gateway/lifecycle/workers/announce-ready.js";
import { isWorker } from "../gateway/lifecycle/workers/every-worker.js";
import { startWorker } from "../gateway/lifecycle/workers/start-worker.js";
import { openLocalSubgraph as openLocal } from "./local/open-local-subgraph.js";
import { sourceFor } from "./source-for.js";
import { stopSignal } from "./stop-signal.js";

export interface GatewayFlags {
  readonly supergraph: string | SupergraphSource;
  readonly config?: string;
  readonly host?: string;
  readonly port?: number;
}

/** Serves until SIGTERM or SIGINT, and reloads on SIGHUP. */
export async function runGateway({ supergraph, config, host, port }: GatewayFlags): Promise<void> {
  const starting = start(supergraph, config);
  // Set at once, since a SIGHUP that comes during the start would otherwise end the process.
  process.on("SIGHUP", async () => {
    const started = await starting.catch(() => undefined);
    await started?.reload().catch((error) => logFailedReload(started.logger, error));
  });

  const gateway = await starting;
  const { logger, adminUrl } = gateway;
  try {
    const { url } = await gateway.listen({ host, port });
    const stopped = stopSignal();
    announceReady(logger, { url, adminUrl, config: config ? resolve(config) : "none" });
    logger.info({ signal: await stopped }, "Finishing the requests in flight.");
  } finally {
    await gateway.close();
  }
  // A plugin's timer, or a worker's channel to its primary, would keep the process alive.
  process.exit(0);
}

/** Goes through a start, short of listening, and rejects as that would. */
export async function checkGateway({ supergraph, config }: GatewayFlags): Promise<void> {
  const source = await sourceFor(supergraph);
  const gateway = await startGateway({ supergraph: source, config, openLocal, isCheck: true });
  await gateway.close();
  const verdict = config
    ? `The supergraph and ${config} are valid.`
    : "The supergraph is valid. No config was given.";
  // A plugin's timer would keep the process alive.
  process.stdout.write(`${verdict}\n`, () => process.exit(0));
}

async function start(
  supergraph: GatewayFlags["supergraph"],
  config: string | undefined,
): ReturnType<typeof startGateway> {
  const given = await sourceFor(supergraph);
  if (!isWorker()) return startGateway({ supergraph: given, config, openLocal });
  const source = sourceOf(given, (await readConfig(config)).value.supergraph);
  return startWorker(source, (each) => startGateway({ supergraph: each, config, openLocal }));
}
