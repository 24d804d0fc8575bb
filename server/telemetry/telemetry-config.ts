import { z } from "zod";
import { switchSchema } from "../../common/config/switch-schema.js";
import { positiveDuration } from "../../common/config/units.js";
import { LOG_LEVELS, type Logger } from "../../common/logger.js";

export const logSchema = z
  .strictObject({
    level: z.enum(LOG_LEVELS).default("info").describe("The least that is logged."),
    requests: z
      .boolean()
      .default(false)
      .describe(
        "Logs a line for each operation. At `debug`, a gateway adds one for each subgraph request.",
      ),
  })
  .prefault({})
  .describe("JSON lines on standard error.");

const otlpSettings = z.strictObject({
  endpoint: z
    .string()
    .refine((url) => url === "" || isHttpUrl(url), {
      error: "expected a URL such as http://collector:4318/v1/metrics",
    })
    .optional()
    .describe(
      "Takes OTLP over HTTP, such as `http://collector:4318/v1/metrics`. Empty is off. " +
        "Unset, `OTEL_EXPORTER_OTLP_ENDPOINT` decides.",
    ),
  headers: z.record(z.string(), z.string()).default({}).describe("Sent to the endpoint."),
  service_name: z
    .string()
    .min(1)
    .optional()
    .describe("The metrics' `service.name`. Unset, `OTEL_SERVICE_NAME` comes first."),
  interval: positiveDuration
    .optional()
    .describe("How often they are sent. Unset, it is `OTEL_METRIC_EXPORT_INTERVAL`, or 60s."),
});

const metricsSettings = z.strictObject({
  operation_names: z
    .union([z.int().min(0), z.array(z.string())], { error: "expected a number or a list of names" })
    .default(100)
    .describe("The operation names that get their own label: a list, or the first so many seen."),
  clients: z
    .union([z.int().min(0), z.array(z.string())], { error: "expected a number or a list of names" })
    .default(20)
    .describe("The client names that get their own label: a list, or the first so many seen."),
  otlp: switchSchema(otlpSettings).describe("Also sends the metrics to a collector."),
});

export const metricsSchema = z
  .union([z.boolean(), metricsSettings], { error: "expected true, false or settings" })
  .prefault(false)
  .transform((value) => (value === true ? metricsSettings.parse({}) : value))
  .describe("Prometheus metrics at `/metrics` on the admin port, or over OTLP.");

/** What each kind of server is called in traces, unless it is given a name. */
export const SERVICE_NAMES = { gateway: "sennit", subgraph: "sennit-subgraph" };

const serviceName = z.string().min(1).optional();

// The defaults are only shown here. They come last, after OpenTelemetry's variables.
const tracingSettings = z.strictObject({
  endpoint: z
    .string()
    .refine((url) => url === "" || isHttpUrl(url), {
      error: "expected a URL such as http://collector:4318/v1/traces",
    })
    .optional()
    .describe(
      "Takes OTLP over HTTP, such as `http://collector:4318/v1/traces`. Empty is off. " +
        "Unset, `OTEL_EXPORTER_OTLP_ENDPOINT` decides.",
    ),
  headers: z.record(z.string(), z.string()).default({}).describe("Sent to the endpoint."),
  service_name: serviceName,
  sample_ratio: z.number().min(0).max(1).optional().meta({
    default: 1,
    description: "The share of traces to record. Unset, `OTEL_TRACES_SAMPLER` comes first.",
  }),
  follow_client: z.boolean().optional().meta({
    default: true,
    description:
      "Whether a client's `traceparent` decides on recording, instead of `sample_ratio`.",
  }),
});

export function tracingSchema(
  defaultName: string,
): z.ZodOptional<z.ZodType<TracingConfig | false, z.input<typeof tracingSettings> | boolean>> {
  const service_name = serviceName.meta({
    default: defaultName,
    description: "The spans' `service.name`. Unset, `OTEL_SERVICE_NAME` comes first.",
  });
  const settings = tracingSettings.extend({ service_name });
  return z
    .union([z.boolean(), settings], { error: "expected true, false or settings" })
    .transform((value) => (value === true ? settings.parse({}) : value))
    .optional()
    .describe(
      "OpenTelemetry spans for each operation, and for its subgraph requests or finders. Off unless set.",
    );
}

export type MetricsConfig = z.output<typeof metricsSettings>;
export type OtlpMetricsConfig = z.output<typeof otlpSettings>;
export type TracingConfig = z.output<typeof tracingSettings>;

export function isHttpUrl(text: string): boolean {
  return /^https?:\/\//.test(text) && URL.canParse(text);
}

const ENDPOINT_VARIABLES = ["OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", "OTEL_EXPORTER_OTLP_ENDPOINT"];

/** `OTEL_SDK_DISABLED` is the one switch that overrules the config. */
export function isOtelDisabled(): boolean {
  return process.env.OTEL_SDK_DISABLED?.trim().toLowerCase() === "true";
}

export function isTracingOn(
  config: TracingConfig | false | undefined,
  logger: Logger,
): config is TracingConfig {
  const isDisabled = isOtelDisabled();
  const endpoint = ENDPOINT_VARIABLES.find((name) => process.env[name]);
  if (config === undefined && endpoint && !isDisabled) {
    logger.warn(
      `${endpoint} is not used until the config has "tracing: true". "tracing: false" silences this.`,
    );
  }
  return Boolean(config && config.endpoint !== "") && !isDisabled;
}
