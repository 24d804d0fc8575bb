import type { Observed } from "../../../server/telemetry/observer.js";
import { OperationMetrics, secondsSince } from "../../../server/telemetry/operation-metrics.js";
import { SECONDS, SIZES } from "../../../server/telemetry/tally.js";
import type { FinderCall, Found } from "../entities/watch-finders.js";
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
}
