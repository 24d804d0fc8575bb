import { didYouMean } from "../../../common/did-you-mean.js";
import type { Logger } from "../../../common/logger.js";
import { InputError, type Place } from "../../../common/problem.js";
import { withOrigin } from "../../../common/with-origin.js";

export interface LifecycleHost {
  readonly logger: Logger;
}

/** What a subgraph does around serving. Each may be asynchronous. */
export interface Lifecycle {
  /** Runs before the subgraph listens. If it fails, so does the start. */
  start?(host: LifecycleHost): unknown;
  /** Runs when the last request has been answered, unless `start` failed. */
  stop?(host: LifecycleHost): unknown;
  /** A health check for `/ready`, which fails if this rejects or gives `false`. */
  ready?(host: LifecycleHost): unknown;
}

const HOOKS = ["start", "stop", "ready"];

/** A hook under another name would never run, and nobody would hear of it. */
export function checkLifecycle(lifecycle: object, place?: Place): Lifecycle {
  const members = lifecycle as Record<string, unknown>;
  const wrong = HOOKS.find((hook) => !["undefined", "function"].includes(typeof members[hook]));
  if (wrong)
    throw new InputError({ message: `The lifecycle's "${wrong}" must be a function.`, place });
  if (HOOKS.some((hook) => members[hook])) return lifecycle;
  const hint =
    Object.keys(members)
      .map((name) => didYouMean(name, HOOKS))
      .find(Boolean) ?? "";
  const message = `A lifecycle must export "start", "stop" or "ready" by name.${hint}`;
  throw new InputError({ message, place });
}

/** Runs `start`, and gives the function that runs `stop`, once, and logs its failure. */
export async function startLifecycle(
  lifecycle: Lifecycle,
  logger: Logger,
): Promise<() => Promise<void>> {
  try {
    await lifecycle.start?.({ logger });
  } catch (error) {
    throw new InputError({ message: `The lifecycle's "start" failed: ${withOrigin(error)}` });
  }
  let stopping: Promise<void> | undefined;
  const stop = async (): Promise<void> => {
    try {
      await lifecycle.stop?.({ logger });
    } catch (err) {
      logger.error({ err }, 'The lifecycle\'s "stop" failed.');
    }
  };
  return () => (stopping ??= stop());
}
