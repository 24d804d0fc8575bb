import type { Logger } from "../../../common/logger.js";
import type { Place } from "../../../common/problem.js";
import type { AdminRoutes } from "../../../server/admin/admin-routes.js";
import { isTracingOn } from "../../../server/telemetry/telemetry-config.js";
import type { ServerConfig } from "../serve/server-config.js";
import type { SubgraphObserver } from "./subgraph-observer.js";

interface Host {
  readonly logger: Logger;
  readonly admin: AdminRoutes | undefined;
  readonly placeOfMetrics: Place | undefined;
}

/** Those that the config switches on. One that is off is not even loaded. */
export async function loadObservers(
  { metrics, tracing, log }: ServerConfig,
  { logger, admin, placeOfMetrics }: Host,
): Promise<SubgraphObserver[]> {
  const observers: SubgraphObserver[] = [];
  if (metrics) {
    const { SubgraphMetrics } = await import("./subgraph-metrics.js");
    observers.push(new SubgraphMetrics(metrics, admin, placeOfMetrics));
  }
  if (isTracingOn(tracing, logger)) {
    const { SubgraphTracing } = await import("./subgraph-tracing.js");
    observers.push(new SubgraphTracing(tracing, logger));
  }
  // After tracing, which gives the line its `traceId`.
  if (log.requests) {
    const { createOperationLog } = await import("../../../server/telemetry/operation-log.js");
    observers.push(createOperationLog(logger));
  }
  return observers;
}
