import type { Observed } from "../../../server/telemetry/observer.js";
import { OperationMetrics, secondsSince } from "../../../server/telemetry/operation-metrics.js";
import { SECONDS, SIZES, type Snapshot } from "../../../server/telemetry/tally.js";
import type { MetricsConfig } from "../../../server/telemetry/telemetry-config.js";
import type { FinderCall, Found } from "../entities/watch-finders.js";
import type { ObserverHost } from "./observer-host.js";
import { countErrors, type SubgraphObserver } from "./subgraph-observer.js";

/** Adds finders to the metrics of operations. */
export class SubgraphMetrics extends OperationMetrics implements SubgraphObserver {
  private readonly finderDuration = this.tally({
    name: "sennit_finder_duration_seconds",
    help: "How long a finder took for all the keys of one _entities field.",
    labels: ["finder", "outcome"],
    buckets: SECONDS,
  });
  private readonly batchSize = this.tally({
    name: "sennit_finder_batch_size",
    help: "Distinct keys that one _entities field had for a finder.",
    labels: ["finder"],
    buckets: SIZES,
  });
  private readonly askProcesses: (() => Promise<Snapshot[]>) | undefined;

  constructor(config: MetricsConfig, { admin, placeOfMetrics, inEveryProcess }: ObserverHost) {
    super(config, admin, placeOfMetrics);
    this.askProcesses = inEveryProcess?.(() => this.snapshot());
  }

  async aroundFinder(
    _observed: Observed,
    { finder, keys }: FinderCall,
    next: () => Found,
  ): Promise<Awaited<Found>> {
    this.batchSize.of(finder).add(keys);
    const startedAt = performance.now();
    const found = await next();
    const outcome = countErrors(found) > 0 ? "errors" : "ok";
    this.finderDuration.of(finder, outcome).add(secondsSince(startedAt));
    return found;
  }

  protected override gather(): Promise<Snapshot[]> {
    return this.askProcesses?.() ?? super.gather();
  }
}
