import { url as ownInspectorUrl } from "node:inspector";
import { setTimeout as sleep } from "node:timers/promises";
import type { Address } from "../../server/http/listener.js";
import { DevLoop } from "./dev-loop.js";
import { InspectorAddresses } from "./inspector-addresses.js";
import { LabelledLog } from "./labelled-log.js";

/** Files are polled, which also works in containers' mounts and with every editor's way to save. */
const TURN_INTERVAL_MS = 250;

export interface DevFlags {
  readonly config: string;
  readonly port?: number;
  readonly inspect?: true | Address;
  readonly mock?: true | readonly string[];
}

/** Runs until a signal asks it to stop. */
export async function runDev({ config, port, inspect, mock }: DevFlags): Promise<void> {
  const loop = new DevLoop(config, new LabelledLog(), { inspectors: inspectorsFor(inspect), mock });
  let isStopping = false;
  // Not `stopSignal`: a closed terminal ends this too, and no second Ctrl-C cuts the clean-up short.
  const signalled = new Promise<void>((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
  });
  const keepTurning = async (): Promise<void> => {
    while (!isStopping) {
      await loop.turn();
      await sleep(TURN_INTERVAL_MS);
    }
  };

  try {
    await loop.open(port);
    await Promise.race([keepTurning(), signalled]);
  } finally {
    isStopping = true;
    await loop.close();
  }
  // A poll in flight, or a plugin's timer, would keep the process alive.
  process.exit(0);
}

/** Node's own `--inspect` counts too. This process then has the first port. */
function inspectorsFor(flag: DevFlags["inspect"]): InspectorAddresses | undefined {
  const isInspected = ownInspectorUrl() !== undefined;
  if (!flag && !isInspected) return undefined;
  const usual = { host: "127.0.0.1", port: process.debugPort + (isInspected ? 1 : 0) };
  return new InspectorAddresses(flag === true ? usual : { ...usual, ...flag });
}
