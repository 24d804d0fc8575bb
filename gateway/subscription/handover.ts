import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";

const BETWEEN_ENDINGS_MS = 5;
const LONGEST_DELAY_MS = 10_000;

/** Paces what a reload does to running subscriptions, of which there may be thousands. */
export class Handover {
  private lastTurn: Promise<void> = Promise.resolve();
  private endings = 0;

  /** One is planned again in each turn of the event loop, so that requests are served in between. */
  turn(): Promise<void> {
    this.lastTurn = this.lastTurn.then(() => nextTurn());
    return this.lastTurn;
  }

  /** Clients that are told in the same instant would all subscribe again in the same instant. */
  timeToEnd(): Promise<void> {
    const delay = (this.endings++ * BETWEEN_ENDINGS_MS) % LONGEST_DELAY_MS;
    return sleep(delay, undefined, { ref: false });
  }
}
