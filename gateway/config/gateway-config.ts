import { z } from "zod";
import { duration } from "../../common/config/units.js";
import { adminSchema } from "../../server/admin/admin-config.js";
import { featureSettings } from "../../server/features/feature-settings.js";
import { corsSchema } from "../../server/http/cors.js";
import { redisSchema } from "../../server/redis/redis-config.js";
import { shutdownSchema } from "../../server/shutdown.js";
import {
  logSchema,
  metricsSchema,
  SERVICE_NAMES,
  tracingSchema,
} from "../../server/telemetry/telemetry-config.js";
import { callbacksSchema } from "../callbacks/callbacks-config.js";
import { authSchema } from "../policies/auth/auth-config.js";
import { gatewayCostSchema } from "../policies/cost/cost-config.js";
import { entityCacheSchema } from "../policies/entity-cache/entity-cache-config.js";
import { persistedDocumentsSchema } from "../policies/persisted-documents/persisted-documents-config.js";
import { pluginsSchema } from "../policies/plugins/plugins-config.js";
import { rateLimitsSchema } from "../policies/rate-limits/rate-limits-config.js";
import { overrideLabelsSchema } from "../policies/shadows/shadows-config.js";
import { shareInFlightSchema } from "../policies/share-in-flight-config.js";
import { usageSchema } from "../policies/usage/usage-config.js";
import { headerRulesSchema } from "../upstream/headers/header-rules-schema.js";
import { subgraphDefaultsSchema, subgraphOverridesSchema } from "../upstream/subgraph-settings.js";
import { consoleSchema } from "./console-config.js";
import { engineLimitsSchema } from "./engine-limits.js";
import { localInObjectSchema } from "./local-schema.js";

const reloadSchema = z.strictObject({
  refresh: duration
    .optional()
    .describe(
      "How often to look for a new supergraph: 1s for a file, 10s for a URL. `0s` is never.",
    ),
  headers: z
    .record(z.string(), z.string())
    .default({})
    .describe("Headers to send when the supergraph is fetched from a URL."),
  fallback_urls: z
    .array(z.url({ protocol: /^https?$/, error: "expected an http or https URL" }))
    .default([])
    .describe("Mirrors of the supergraph's URL, which are asked when that fails."),
  backup: z
    .string()
    .optional()
    .describe("A file for the last good supergraph, to start from while its source is down."),
});

/** gateway.yaml. Each feature's block is defined beside the feature, in a file that loads fast. */
export const gatewayConfigSchema = z.strictObject({
  host: z.string().min(1).default("127.0.0.1").describe("The address to listen on."),
  port: z
    .int()
    .min(0)
    .max(65_535)
    .default(4000)
    .describe("The port to listen on. 0 picks a free one."),
  path: z
    .string()
    .regex(/^\/([\w.~-]+(\/[\w.~-]+)*)?$/, { error: "expected a path such as / or /api/graphql" })
    .refine((path) => path !== "/health" && path !== "/ready", { error: "a probe is served there" })
    .default("/graphql")
    .describe("Where GraphQL is served."),
  introspection: z.boolean().default(true).describe("Whether clients may read the API schema."),
  limits: engineLimitsSchema.prefault({}).describe("Bounds on what a client may ask."),
  cors: corsSchema.optional().describe("Which web pages on other origins may call the gateway."),
  ...featureSettings,
  supergraph: reloadSchema.prefault({}).describe("How the supergraph is fetched and reloaded."),
  shutdown: shutdownSchema,
  admin: adminSchema,
  headers: headerRulesSchema.prefault({}).describe("Header rules for every subgraph."),
  subgraph_defaults: subgraphDefaultsSchema.prefault({}).describe("How subgraphs are reached."),
  subgraphs: z
    .record(z.string(), subgraphOverridesSchema)
    .default({})
    .describe("Settings for single subgraphs, by name."),
  callbacks: callbacksSchema,
  auth: authSchema.prefault({}),
  persisted_documents: persistedDocumentsSchema.optional(),
  cost: gatewayCostSchema.optional(),
  rate_limits: rateLimitsSchema.optional(),
  redis: redisSchema.optional(),
  entity_cache: entityCacheSchema.optional(),
  share_in_flight: shareInFlightSchema,
  override_labels: overrideLabelsSchema,
  log: logSchema,
  metrics: metricsSchema,
  console: consoleSchema,
  tracing: tracingSchema(SERVICE_NAMES.gateway),
  usage: usageSchema,
  plugins: pluginsSchema,
});

/** The same as an object, which may hold a schema where a file can only name a folder. */
export const configObjectSchema = gatewayConfigSchema.extend({
  subgraphs: z
    .record(z.string(), subgraphOverridesSchema.extend({ local: localInObjectSchema.optional() }))
    .default({}),
});

/** The config as it is written, in gateway.yaml or as an object. */
export type GatewayConfigInput = z.input<typeof configObjectSchema>;
/** The config with its defaults, durations in milliseconds and sizes in bytes. */
export type GatewayConfig = z.output<typeof configObjectSchema>;
