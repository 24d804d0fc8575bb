import { context, trace } from "@opentelemetry/api";
import type { Logger } from "../../../common/logger.js";
import type { Observed } from "../../../server/telemetry/observer.js";
import { OperationTracing } from "../../../server/telemetry/operation-tracing.js";
import { markFailed, Spans } from "../../../server/telemetry/spans.js";
import { SERVICE_NAMES, type TracingConfig } from "../../../server/telemetry/telemetry-config.js";
import type { FinderCall, Found } from "../entities/watch-finders.js";
import { countErrors, type SubgraphObserver } from "./subgraph-observer.js";

/** A span for each operation, and under it one for each batch of keys that a finder gets. */
export class SubgraphTracing extends OperationTracing implements SubgraphObserver {
  constructor(config: TracingConfig, logger: Logger) {
    super(new Spans(config, SERVICE_NAMES.subgraph, logger));
  }

  async aroundFinder(
    observed: Observed,
    { finder, type, keys }: FinderCall,
    next: () => Found,
  ): Promise<Awaited<Found>> {
    const attributes = {
      "sennit.finder": finder,
      "sennit.entity_type": type,
      "sennit.entities": keys,
    };
    const span = this.spans.startInternal(`finder ${finder}`, attributes, this.spanOf(observed));
    // If the program has set up OpenTelemetry itself, its database's spans then come under this one.
    const found = await context.with(trace.setSpan(context.active(), span), next);
    const errors = countErrors(found);
    if (errors > 0) markFailed(span, "FINDER_ERRORS");
    span.setAttribute("sennit.errors", errors).end();
    return found;
  }
}
