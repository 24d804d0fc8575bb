import { randomBytes } from "node:crypto";
import { outcomeOf } from "../../../server/telemetry/outcome.js";
import type { SubgraphRequest } from "../../executor/send-fetch.js";
import type { Exchange } from "../../policies/policy.js";
import type { Fault, Span, Trace } from "../api.js";
import { faultsOf, type Verdict } from "./judge-fetch.js";
import { MOST_FETCHES, type Sketcher } from "./sketcher.js";

interface TimedFetch {
  readonly id: number;
  readonly startedAt: number;
  readonly found: number | undefined;
  /** Absent until the request has passed every cache. */
  sent?: number;
  endedAt?: number;
  verdict?: Verdict;
}

const UNREAD = { kind: undefined, name: undefined, rootFields: "", operation: undefined };
const RUNNING: Verdict = { outcome: "running", status: undefined, bytes: undefined, faults: [] };

/** Sets this process's ids apart from those of the gateway's other workers. */
const ID_PREFIX = randomBytes(4).toString("hex");
let count = 0;

/** The times of one exchange, as they are taken. */
export class Recording {
  private readonly id = `${ID_PREFIX}-${++count}`;
  private fetches: TimedFetch[] = [];
  private latestEvent: TimedFetch[] = [];
  private events = 0;
  private ending: { readonly at: number; readonly failure: unknown } | undefined;

  constructor(private readonly exchange: Exchange) {}

  /** Returns the function to call when the fetch has ended. */
  startFetch(request: SubgraphRequest): (verdict: Verdict) => void {
    const found = request.batches.length > 0 ? total(request, "found") : undefined;
    const fetch: TimedFetch = { id: request.fetchId, startedAt: performance.now(), found };
    this.fetches.push(fetch);
    return (verdict) => {
      fetch.endedAt = performance.now();
      fetch.verdict = verdict;
    };
  }

  /** `request` is what the caches have left of a fetch. */
  reachSubgraph(request: SubgraphRequest): void {
    const fetch = this.fetches.findLast(({ id }) => id === request.fetchId);
    if (fetch) fetch.sent = total(request, "sent");
  }

  /** A subscription's event has been joined. It may have any number, so only the latest is kept. */
  endEvent(): void {
    this.events++;
    this.latestEvent = this.fetches;
    this.fetches = [];
  }

  end(failure: unknown): void {
    this.ending = { at: performance.now(), failure };
  }

  /** All that is known so far. It holds on to nothing of the exchange. */
  trace(sketcher: Sketcher): Trace {
    const { exchange, ending } = this;
    const { operation, plan, startedAt } = exchange;
    const now = ending?.at ?? performance.now();
    const isSubscription = operation?.kind === "subscription";
    const fetches = isSubscription ? this.latestEvent : this.fetches;
    const origin = (isSubscription && fetches[0]?.startedAt) || startedAt;
    const shown = (faults: readonly Fault[]): readonly Fault[] =>
      sketcher.showsValues ? faults : faults.map(({ code }) => ({ code }));

    const spans = fetches.slice(0, MOST_FETCHES).map((fetch): Span => {
      const { outcome, status, bytes, faults } = fetch.verdict ?? RUNNING;
      const { found, sent = 0 } = fetch;
      return {
        fetchId: fetch.id,
        startMs: fetch.startedAt - origin,
        durationMs: (fetch.endedAt ?? now) - fetch.startedAt,
        outcome: ending && outcome === "running" ? "cancelled" : outcome,
        reachedSubgraph: fetch.sent !== undefined,
        representations: found === undefined ? undefined : { found, sent },
        status,
        bytes,
        faults: shown(faults),
      };
    });
    return {
      id: this.id,
      requestId: exchange.request.id,
      endedAt: Date.now(),
      durationMs: now - startedAt,
      outcome: ending ? outcomeOf(exchange, ending.failure) : "running",
      errorCount: exchange.errorCount,
      fetchCount: fetches.length,
      plan: plan && sketcher.plan(plan),
      spans,
      events: this.events,
      faults: ending?.failure === undefined ? [] : shown(faultsOf(ending.failure)),
      ...(operation ? sketcher.operation(operation) : UNREAD),
    };
  }
}

function total({ batches }: SubgraphRequest, count: "found" | "sent"): number {
  return batches.reduce((sum, batch) => sum + batch[count], 0);
}
