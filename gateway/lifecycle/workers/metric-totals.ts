import { AggregatorRegistry } from "prom-client";
import type { Snapshot } from "../../../server/telemetry/tally.js";

/**
 * Keeps what dead workers had counted. Without it a total would fall when a worker dies, and
 * Prometheus would read the whole remainder as new traffic.
 */
export class MetricTotals {
  private readonly latest = new Map<number, Snapshot>();
  private departed: Snapshot = [];

  record(worker: number, snapshot: Snapshot): void {
    this.latest.set(worker, snapshot);
  }

  /** Snapshots that add up to the totals. A worker that is too busy to answer has its last one. */
  async snapshots(living: ReadonlySet<number>): Promise<Snapshot[]> {
    const counted = [this.departed];
    for (const [worker, snapshot] of this.latest) {
      if (living.has(worker)) continue;
      this.latest.delete(worker);
      counted.push(snapshot.filter(({ type }) => String(type) !== "gauge"));
    }
    if (counted.length > 1) {
      this.departed = await AggregatorRegistry.aggregate(counted).getMetricsAsJSON();
    }
    return [this.departed, ...this.latest.values()];
  }
}
