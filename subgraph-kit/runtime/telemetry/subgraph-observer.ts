import type { Observed, Observer } from "../../../server/telemetry/observer.js";
import type { FinderCall, Found } from "../entities/watch-finders.js";

export interface SubgraphObserver extends Observer {
  aroundFinder?(observed: Observed, call: FinderCall, next: () => Found): Found;
}

/** A finder fails by giving an error for a key. */
export function countErrors(found: readonly unknown[]): number {
  return found.filter((entity) => entity instanceof Error).length;
}
