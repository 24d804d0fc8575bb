import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import {
  BatchSpanProcessor,
  ParentBasedSampler,
  type Sampler,
  type SpanExporter,
  TraceIdRatioBasedSampler,
  TracerProvider,
} from "@opentelemetry/sdk-trace";
import type { Logger } from "../../common/logger.js";
import { createResource } from "./create-resource.js";
import { OtelVariables } from "./otel-variables.js";
import type { TracingConfig } from "./telemetry-config.js";

/**
 * Each setting comes from the config, or else from OpenTelemetry's variables. The provider is not
 * registered globally, so a program's own tracing is left alone.
 */
export function createTracerProvider(
  config: TracingConfig,
  defaultName: string,
  logger: Logger,
): TracerProvider {
  const variables = new OtelVariables(logger);
  return new TracerProvider({
    resource: createResource(defaultName, config.service_name),
    sampler: createSampler(config, variables),
    spanLimits: {
      attributeCountLimit: variables.number(...limitVariables("COUNT")),
      attributeValueLengthLimit: variables.number(...limitVariables("VALUE_LENGTH")),
    },
    spanProcessors: variables.exports("TRACES") ? [createProcessor(config, variables, logger)] : [],
  });
}

function limitVariables(limit: string): string[] {
  return [`OTEL_SPAN_ATTRIBUTE_${limit}_LIMIT`, `OTEL_ATTRIBUTE_${limit}_LIMIT`];
}

function createSampler(config: TracingConfig, variables: OtelVariables): Sampler {
  const { ratio = 1, followsParent = true } = variables.sampler() ?? {};
  const root = new TraceIdRatioBasedSampler(config.sample_ratio ?? ratio);
  return (config.follow_client ?? followsParent) ? new ParentBasedSampler({ root }) : root;
}

function createProcessor(
  config: TracingConfig,
  variables: OtelVariables,
  logger: Logger,
): BatchSpanProcessor {
  const otlp = new OTLPTraceExporter(variables.exporterOptions("TRACES", config));
  return new BatchSpanProcessor({
    exporter: withWarnings(otlp, logger),
    scheduledDelayMillis: variables.number("OTEL_BSP_SCHEDULE_DELAY"),
    exportTimeoutMillis: variables.number("OTEL_BSP_EXPORT_TIMEOUT"),
    maxQueueSize: variables.number("OTEL_BSP_MAX_QUEUE_SIZE"),
    maxExportBatchSize: variables.number("OTEL_BSP_MAX_EXPORT_BATCH_SIZE"),
  });
}

/** Warns once for each run of failures. */
function withWarnings(otlp: SpanExporter, logger: Logger): SpanExporter {
  let failing = false;
  return {
    export: (spans, done) =>
      otlp.export(spans, (result) => {
        const { error } = result;
        if (error && !failing) logger.warn({ reason: error.message }, "Spans are being dropped");
        failing = error !== undefined;
        done(result);
      }),
    shutdown: () => otlp.shutdown(),
  };
}
