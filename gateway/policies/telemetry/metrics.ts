import { OperationMetrics, secondsSince } from "../../../server/telemetry/operation-metrics.js";
import { SECONDS, SIZES, type Snapshot } from "../../../server/telemetry/tally.js";
import type { MetricsConfig } from "../../../server/telemetry/telemetry-config.js";
import { everyWorker } from "../../lifecycle/workers/every-worker.js";
import { METRICS_ACTION } from "../../lifecycle/workers/messages.js";
import type { SendUpstream } from "../../upstream/upstream-request.js";
import type { CountLookups } from "../count-lookups.js";
import type { Exchange, Policy } from "../policy.js";
import type { PolicyContext } from "../policy-context.js";
import { fetchFailureCode } from "./fetch-failure-code.js";

const STATUS_CLASSES = Array.from({ length: 10 }, (_, hundreds) => `${hundreds}xx`);

/** Adds subgraph requests and cache lookups to the metrics of operations, from every worker. */
export class Metrics extends OperationMetrics implements Policy {
  readonly onlyWatchesFetches = true;
  private readonly subgraphDuration = this.tally({
    name: "sennit_subgraph_request_duration_seconds",
    help: "How long subgraph requests took, with their retries.",
    labels: ["subgraph", "status"],
    buckets: SECONDS,
  });
  private readonly batchSize = this.tally({
    name: "sennit_entity_batch_size",
    help: "Representations sent in one _entities field.",
    labels: ["subgraph"],
    buckets: SIZES,
  });
  private readonly cacheLookups = this.tally({
    name: "sennit_cache_lookups_total",
    help: "Hits and misses of each cache.",
    labels: ["cache", "subgraph", "result"],
  });
  /** A cache gives the same object again, so one that was seen before was a hit. */
  private readonly seen = new WeakSet<object>();
  private readonly askWorkers = everyWorker(METRICS_ACTION, () => this.snapshot());

  constructor(config: MetricsConfig, { admin, placeOf }: PolicyContext) {
    super(config, admin, placeOf(["metrics"]));
  }

  readonly countLookups: CountLookups = (cache, subgraph, hits, misses) => {
    const { cacheLookups } = this;
    if (hits > 0) cacheLookups.of(cache, subgraph, "hit").add(hits);
    if (misses > 0) cacheLookups.of(cache, subgraph, "miss").add(misses);
  };

  wrapFetch(_exchange: Exchange, next: SendUpstream): SendUpstream {
    const { subgraphDuration, batchSize } = this;
    return (request) => {
      const { subgraph } = request;
      for (const { sent } of request.batches) if (sent > 0) batchSize.of(subgraph).add(sent);
      const startedAt = performance.now();
      const record = (status: string): void =>
        subgraphDuration.of(subgraph, status).add(secondsSince(startedAt));
      const response = next(request);
      response.then(
        ({ status }) => record(STATUS_CLASSES[Math.floor(status / 100)] ?? ""),
        (failure: unknown) => record(fetchFailureCode(failure)),
      );
      return response;
    };
  }

  override onEnd(exchange: Exchange, failure: unknown): void {
    super.onEnd(exchange, failure, exchange.plan !== undefined);
    this.countReuse("operation", exchange.operation);
    this.countReuse("plan", exchange.plan);
  }

  protected override gather(): Promise<Snapshot[]> {
    return this.askWorkers(null);
  }

  private countReuse(cache: string, value: object | undefined): void {
    if (!value) return;
    const hits = this.seen.has(value) ? 1 : 0;
    if (hits === 0) this.seen.add(value);
    this.countLookups(cache, "", hits, 1 - hits);
  }
}
