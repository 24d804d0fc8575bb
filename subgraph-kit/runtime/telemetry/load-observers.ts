import { isTracingOn, SERVICE_NAMES } from "../../../server/telemetry/telemetry-config.js";
import type { ServerConfig } from "../serve/server-config.js";
import type { ObserverHost } from "./observer-host.js";
import type { SubgraphObserver } from "./subgraph-observer.js";

/** Those that the config switches on. One that is off is not even loaded. */
export async function loadObservers(
  { metrics, tracing, log }: ServerConfig,
  host: ObserverHost,
): Promise<SubgraphObserver[]> {
  const { logger } = host;
  const observers: SubgraphObserver[] = [];
  if (metrics) {
    const { SubgraphMetrics } = await import("./subgraph-metrics.js");
    const observer = new SubgraphMetrics(metrics, host);
    await observer.startExport(SERVICE_NAMES.subgraph, logger);
    observers.push(observer);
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
