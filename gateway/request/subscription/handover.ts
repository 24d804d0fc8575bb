import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";

const TURN_MS = 5;
const BETWEEN_ENDINGS_MS = 5;
const LONGEST_DELAY_MS = 10_000;

/** Paces what a reload does to running subscriptions, of which there may be thousands. */
export class Handover {
  private lastTurn: Promise<void> = Promise.resolve();
  private turnEndsAt = 0;
  private endings = 0;

  /** They are planned again in short turns, so that requests are served in between. */
  turn(): Promise<void> {
    this.lastTurn = this.lastTurn.then(async () => {
      if (performance.now() < this.turnEndsAt) return;
      await nextTurn();
      this.turnEndsAt = performance.now() + TURN_MS;
    });
    return this.lastTurn;
  }

  /** Clients that are told in the same instant would all subscribe again in the same instant. */
  timeToEnd(): Promise<void> {
    const delay = (this.endings++ * BETWEEN_ENDINGS_MS) % LONGEST_DELAY_MS;
    return sleep(delay, undefined, { ref: false });
  }
}
