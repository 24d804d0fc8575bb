import type { ConsoleConfig } from "../../config/console-config.js";
import type { Trace, TraceSummary, Traffic } from "../api.js";

/** Without an end, one bad moment would fill the list for good. */
const SLOWEST_FOR_MS = 3_600_000;

/** The latest operations, and the slowest of the last hour. */
export class TraceBuffer {
  private readonly recent: Trace[] = [];
  private slowest: Trace[] = [];
  /** Under load the buffer turns over before anyone can click, so two listings stay to be opened. */
  private listed: Trace[][] = [];
  private nextExpiry = Number.POSITIVE_INFINITY;

  constructor(private readonly sizes: ConsoleConfig) {}

  add(trace: Trace): void {
    if (this.recent.push(trace) > this.sizes.recent) this.recent.shift();
    // A subscription lasts for as long as its client likes.
    if (trace.kind === "subscription") return;
    this.expire(trace.endedAt);
    const toBeat = this.slowest[this.sizes.slowest - 1];
    if (toBeat && trace.durationMs <= toBeat.durationMs) return;
    this.keepSlowest([...this.slowest, trace]);
  }

  find(id: string): Trace | undefined {
    return [this.recent, this.slowest, ...this.listed].flat().find((trace) => trace.id === id);
  }

  list(): Traffic {
    this.expire(Date.now());
    this.listed = [...this.listed.slice(-1), [...this.recent, ...this.slowest]];
    return { recent: this.recent.map(summaryOf).reverse(), slowest: this.slowest.map(summaryOf) };
  }

  /** Several workers' lists as one. */
  merge(lists: readonly Traffic[]): Traffic {
    const recent = lists.flatMap((list) => list.recent).sort((a, b) => b.endedAt - a.endedAt);
    return {
      recent: recent.slice(0, this.sizes.recent),
      slowest: this.slowestOf(lists.flatMap((list) => list.slowest)),
    };
  }

  private expire(now: number): void {
    if (now < this.nextExpiry) return;
    this.keepSlowest(this.slowest.filter(({ endedAt }) => now < endedAt + SLOWEST_FOR_MS));
  }

  private keepSlowest(traces: Trace[]): void {
    this.slowest = this.slowestOf(traces);
    this.nextExpiry = Math.min(...this.slowest.map(({ endedAt }) => endedAt)) + SLOWEST_FOR_MS;
  }

  private slowestOf<Item extends TraceSummary>(traces: Item[]): Item[] {
    return traces.sort((a, b) => b.durationMs - a.durationMs).slice(0, this.sizes.slowest);
  }
}

function summaryOf({ operation, plan, spans, events, faults, ...summary }: Trace): TraceSummary {
  return summary;
}
