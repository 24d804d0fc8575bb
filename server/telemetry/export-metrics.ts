import { randomUUID } from "node:crypto";
import { millisToHrTime } from "@opentelemetry/core";
import { OTLPMetricExporter } from "@opentelemetry/exporter-metrics-otlp-proto";
import { resourceFromAttributes } from "@opentelemetry/resources";
import type { Logger } from "../../common/logger.js";
import { createResource } from "./create-resource.js";
import { OtelVariables } from "./otel-variables.js";
import { otlpMetrics } from "./otlp-metrics.js";
import type { Snapshot } from "./tally.js";
import type { OtlpMetricsConfig } from "./telemetry-config.js";

const DEFAULT_INTERVAL = 60_000;

/**
 * Sends this process's metrics over OTLP until the function returned is called. They are totals
 * since the start, so an export that fails loses nothing.
 */
export function exportMetrics(
  config: OtlpMetricsConfig,
  read: () => Promise<Snapshot>,
  { defaultName, logger }: { defaultName: string; logger: Logger },
): () => Promise<void> {
  const variables = new OtelVariables(logger);
  if (!variables.exports("METRICS")) return async () => undefined;
  const exporter = new OTLPMetricExporter(variables.exporterOptions("METRICS", config));
  // Each worker has totals of its own, so an id that they all get from a variable is not enough.
  const common = createResource(defaultName, config.service_name);
  const id = [common.attributes["service.instance.id"], randomUUID()].filter(Boolean).join("-");
  const resource = common.merge(resourceFromAttributes({ "service.instance.id": id }));
  const startTime = millisToHrTime(Date.now());
  let isFailing = false;
  let sending: Promise<void> | undefined;

  async function send(): Promise<void> {
    const metrics = otlpMetrics(await read(), startTime, millisToHrTime(Date.now()));
    const scopeMetrics = [{ scope: { name: "sennit" }, metrics }];
    const { error } = await new Promise<{ error?: Error }>((resolve) =>
      exporter.export({ resource, scopeMetrics }, resolve),
    );
    if (error && !isFailing)
      logger.warn({ reason: error.message }, "Metrics are not being exported");
    isFailing = error !== undefined;
  }

  const timer = setInterval(
    () => {
      sending ??= send().finally(() => {
        sending = undefined;
      });
    },
    config.interval ?? variables.number("OTEL_METRIC_EXPORT_INTERVAL") ?? DEFAULT_INTERVAL,
  ).unref();
  return async () => {
    clearInterval(timer);
    await sending;
    if (!isFailing) await send();
    await exporter.shutdown();
  };
}
