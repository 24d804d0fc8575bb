import { z } from "zod";
import { LOG_LEVELS } from "../../../common/logger.js";

export const logSchema = z
  .strictObject({
    level: z.enum(LOG_LEVELS).default("info").describe("The least that is logged."),
    requests: z
      .boolean()
      .default(false)
      .describe("Logs a line for each operation, and at `debug` one for each subgraph request."),
  })
  .prefault({})
  .describe("JSON lines on standard error.");

const metricsSettings = z.strictObject({
  operation_names: z
    .union([z.int().min(0), z.array(z.string())], { error: "expected a number or a list of names" })
    .default(100)
    .describe("The operation names that get their own label: a list, or the first so many seen."),
});

export const metricsSchema = z
  .union([z.boolean(), metricsSettings], { error: "expected true, false or settings" })
  .default(false)
  .transform((value) => (value === true ? metricsSettings.parse({}) : value))
  .describe("Prometheus metrics at `/metrics` on the admin port.");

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
  service_name: z.string().min(1).optional().meta({
    default: "sennit",
    description: "The spans' `service.name`. Unset, `OTEL_SERVICE_NAME` comes first.",
  }),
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

export const tracingSchema = z
  .union([z.boolean(), tracingSettings], { error: "expected true, false or settings" })
  .transform((value) => (value === true ? tracingSettings.parse({}) : value))
  .describe("OpenTelemetry spans for each operation and subgraph request. Off unless set.");

export type MetricsConfig = z.output<typeof metricsSettings>;
export type TracingConfig = z.output<typeof tracingSettings>;

export function isHttpUrl(text: string): boolean {
  return /^https?:\/\//.test(text) && URL.canParse(text);
}

/** `OTEL_SDK_DISABLED` is the one switch that overrules the config. */
export function isTracingOn(config: TracingConfig | false | undefined): config is TracingConfig {
  const isDisabled = process.env.OTEL_SDK_DISABLED?.trim().toLowerCase() === "true";
  return Boolean(config && config.endpoint !== "") && !isDisabled;
}
