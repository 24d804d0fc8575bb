import { AggregatorRegistry } from "prom-client";
import { InputError } from "../../../common/problem.js";
import type { Operation } from "../../../server/document/operation.js";
import type { Refusal } from "../../../server/refusal.js";
import type { SendUpstream } from "../../upstream/upstream-request.js";
import { everyWorker } from "../../workers/every-worker.js";
import { METRICS_ACTION } from "../../workers/messages.js";
import type { CountLookups } from "../count-lookups.js";
import type { Exchange, Policy } from "../policy.js";
import type { PolicyContext } from "../policy-context.js";
import { boundedLabel } from "./bounded-label.js";
import { Instruments } from "./instruments.js";
import { codeOf, operationNameOf, outcomeOf } from "./outcome.js";
import type { MetricsConfig } from "./telemetry-config.js";

/** Plugins bring their own error codes. */
const MOST_CODES = 100;
const STATUS_CLASSES = Array.from({ length: 10 }, (_, hundreds) => `${hundreds}xx`);

/** Counts operations, subgraph requests and cache lookups, and serves `/metrics`. */
export class Metrics implements Policy {
  private readonly instruments = new Instruments();
  private readonly running = { query: 0, mutation: 0, subscription: 0 };
  /** A cache gives the same object again, so one that was seen before was a hit. */
  private readonly seen = new WeakSet<object>();
  private readonly nameLabel: (name: string) => string;
  private readonly codeLabel = boundedLabel(MOST_CODES);

  constructor(config: MetricsConfig, { admin, placeOf }: PolicyContext) {
    if (!admin) {
      const message = 'Metrics are served on the admin port. Set "admin.port" too.';
      throw new InputError({ message, place: placeOf(["metrics"]) });
    }
    this.nameLabel = boundedLabel(config.operation_names);
    const gather = everyWorker(METRICS_ACTION, () => this.instruments.snapshot(this.running));
    admin.add({
      method: "GET",
      path: "/metrics",
      open: true,
      async handle(_request, response) {
        const totals = AggregatorRegistry.aggregate(await gather(null));
        const text = await totals.metrics();
        response.writeHead(200, { "content-type": totals.contentType }).end(text);
      },
    });
  }

  readonly countLookups: CountLookups = (cache, subgraph, hits, misses) => {
    const { cacheLookups } = this.instruments;
    if (hits > 0) cacheLookups.of(cache, subgraph, "hit").add(hits);
    if (misses > 0) cacheLookups.of(cache, subgraph, "miss").add(misses);
  };

  onOperation(exchange: Exchange, { kind }: Operation): void {
    exchange.runningAs = kind;
    this.running[kind]++;
  }

  wrapFetch(_exchange: Exchange, next: SendUpstream): SendUpstream {
    const { subgraphDuration, batchSize } = this.instruments;
    return (request) => {
      const { subgraph } = request;
      for (const { sent } of request.batches) if (sent > 0) batchSize.of(subgraph).add(sent);
      const startedAt = performance.now();
      const record = (status: string): void =>
        subgraphDuration.of(subgraph, status).add(secondsSince(startedAt));
      const response = next(request);
      response.then(
        ({ status }) => record(STATUS_CLASSES[Math.floor(status / 100)] ?? ""),
        (failure: unknown) => record(codeOf(failure)),
      );
      return response;
    };
  }

  onEnd(exchange: Exchange, failure: unknown): void {
    const { operations, operationDuration, refusals } = this.instruments;
    if (exchange.runningAs) this.running[exchange.runningAs]--;
    const kind = exchange.operation?.kind ?? "";
    const outcome = outcomeOf(exchange, failure);
    // Only what was planned is named, so that clients who are turned away use up no labels.
    const ownName = exchange.plan && operationNameOf(exchange);
    const name = ownName ? this.nameLabel(ownName) : "";
    operations.of(kind, name, outcome).add(1);
    if (outcome === "refused") refusals.of(this.codeLabel(codeOf(failure))).add(1);
    else if (kind === "query" || kind === "mutation") {
      operationDuration.of(kind, name).add(secondsSince(exchange.startedAt));
    }
    this.countReuse("operation", exchange.operation);
    this.countReuse("plan", exchange.plan);
  }

  onRefused(refusal: Refusal): void {
    this.instruments.operations.of("", "", "refused").add(1);
    this.instruments.refusals.of(this.codeLabel(codeOf(refusal))).add(1);
  }

  private countReuse(cache: string, value: object | undefined): void {
    if (!value) return;
    const hits = this.seen.has(value) ? 1 : 0;
    if (hits === 0) this.seen.add(value);
    this.countLookups(cache, "", hits, 1 - hits);
  }
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}
