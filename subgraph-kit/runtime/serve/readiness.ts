import type { Logger } from "../../../common/logger.js";
import { withOrigin } from "../../../common/with-origin.js";

/** A probe that gets no answer says less than one that is told no. */
const TIMEOUT_MS = 2000;

export interface HealthCheck {
  readonly name: string;
  /** Fails by rejecting, or by giving `false`. */
  run(): unknown;
}

/** Answers `/ready` from health checks, and logs each change with its cause. */
export function readiness(checks: readonly HealthCheck[], logger: Logger): () => Promise<boolean> {
  let lastFault: string | undefined;
  let running: Promise<boolean> | undefined;

  const runAll = async (): Promise<boolean> => {
    const fault = (await Promise.all(checks.map(faultOf))).find(Boolean);
    if (fault && fault !== lastFault) logger.warn(`The subgraph is not ready. ${fault}`);
    if (!fault && lastFault) logger.info("The subgraph's health checks pass again.");
    lastFault = fault;
    running = undefined;
    return !fault;
  };
  // Probes that overlap share one run, so that a flood of them does not reach the database.
  return () => (running ??= runAll());
}

async function faultOf({ name, run }: HealthCheck): Promise<string | undefined> {
  const late = `It took more than ${TIMEOUT_MS / 1000} seconds.`;
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise((_resolve, reject) => {
    timer = setTimeout(reject, TIMEOUT_MS, late);
  });
  try {
    const isHealthy = (await Promise.race([run(), timeUp])) !== false;
    return isHealthy ? undefined : `The check of "${name}" gave false.`;
  } catch (error) {
    return `The check of "${name}" failed: ${withOrigin(error)}`;
  } finally {
    clearTimeout(timer);
  }
}
