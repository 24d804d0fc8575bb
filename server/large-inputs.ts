import type { Cancellation } from "./cancellation.js";

/** Smaller inputs are read at once. */
export const LARGE_INPUT_BYTES = 64 * 1024;
/** After a turn that is longer than this, other requests get half as long to themselves. */
const LONG_TURN_MS = 50;

/**
 * Makes large inputs take turns. Parsing and coercing one can take a second, and twenty that came
 * together would otherwise keep every other client waiting for twenty.
 */
export class LargeInputs {
  private readonly waiting = new Set<() => void>();
  private isTaken = false;

  /** The turn is the work that follows at once. A cancelled input stops waiting, to be freed. */
  waitForTurn(cancellation: Cancellation): Promise<void> {
    return new Promise((resolve) => {
      const stopWaiting = (): void => {
        this.waiting.delete(stopWaiting);
        cancellation.remove(stopWaiting);
        resolve();
      };
      this.waiting.add(stopWaiting);
      cancellation.add(stopWaiting);
      if (!this.isTaken) this.startTurn();
    });
  }

  private startTurn(): void {
    const [next] = this.waiting;
    this.isTaken = next !== undefined;
    if (!next) return;
    const start = performance.now();
    next();
    setImmediate(() => {
      const took = performance.now() - start;
      if (took > LONG_TURN_MS) setTimeout(() => this.startTurn(), took / 2);
      else this.startTurn();
    });
  }
}
