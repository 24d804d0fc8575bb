import { logFailedReload } from "../reload/reloader.js";
import type { SupergraphSource } from "../reload/supergraph-source.js";
import type { StartedGateway as Started } from "../start-gateway.js";
import { callPrimary } from "./every-worker.js";
import { HISTORY_ACTION, SERVED_ACTION, type SupergraphHistory } from "./messages.js";

type Start = (source: SupergraphSource) => Promise<Started>;

/** Starts with what the other workers serve, so that it does not matter if the source is broken. */
export async function startWorker(source: SupergraphSource, start: Start): Promise<Started> {
  const history = (await callPrimary(HISTORY_ACTION, null)) as SupergraphHistory | undefined;
  // The config may have been edited since, to suit what the source has now.
  const resumed = history && (await resume(history, source, start).catch(() => undefined));
  if (!resumed) return start({ ...source, onServed });
  resumed.reload().catch((error: unknown) => logFailedReload(resumed.logger, error));
  return resumed;
}

/** By way of the first supergraph, because only that one has to have all that the config names. */
async function resume(
  { first, last }: SupergraphHistory,
  source: SupergraphSource,
  start: Start,
): Promise<Started> {
  let isResumed = false;
  const gateway = await start({
    ...source,
    read: async () => (isResumed ? source.read() : first),
    onServed: (sdl) => isResumed && onServed(sdl),
  });
  await gateway.reload(last).catch(async (error: unknown) => {
    await gateway.close();
    throw error;
  });
  isResumed = true;
  return gateway;
}

function onServed(sdl: string): void {
  // This fails only when the primary has gone, and its workers end with it.
  callPrimary(SERVED_ACTION, sdl).catch(() => undefined);
}
