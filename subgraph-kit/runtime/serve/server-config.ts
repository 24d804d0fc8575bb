import { z } from "zod";
import { adminSchema } from "../../../server/admin/admin-config.js";
import { costSchema } from "../../../server/cost/cost-config.js";
import { featureSettings } from "../../../server/features/feature-settings.js";
import { corsSchema } from "../../../server/http/cors.js";
import { limitsSchema } from "../../../server/limits.js";
import { redisSchema } from "../../../server/redis/redis-config.js";
import { shutdownSchema } from "../../../server/shutdown.js";
import {
  logSchema,
  metricsSchema,
  SERVICE_NAMES,
  tracingSchema,
} from "../../../server/telemetry/telemetry-config.js";

/** The `server` block of `subgraph.yaml`, whose keys are also options of `serveSubgraph`. */
export const serverConfigSchema = z.strictObject({
  host: z.string().min(1).default("127.0.0.1").describe("The address to listen on."),
  port: z.int().min(0).max(65_535).default(4001).describe("The port to listen on."),
  path: z
    .string()
    .regex(/^\/([\w.~/-]*[\w.~-])?$/, { error: "expected a path such as /graphql" })
    .default("/graphql")
    .describe("Where GraphQL is served."),
  log: logSchema,
  introspection: z
    .boolean()
    .default(true)
    .describe("Whether `__schema` and `__type` answer. `_service` answers either way."),
  graphiql: z
    .boolean()
    .optional()
    .describe(
      "Whether browsers get GraphiQL. Without it, they do unless `NODE_ENV` is `production`.",
    ),
  mask_errors: z
    .boolean()
    .default(true)
    .describe("Hides the message of every error that is not a `GraphQLError`. It is still logged."),
  federated_tracing: z
    .boolean()
    .default(true)
    .describe("Adds an `ftv1` trace to the response when a gateway asks for one."),
  limits: limitsSchema.prefault({}).describe("Bounds on what one request may ask for."),
  cost: costSchema
    .optional()
    .describe("Limits an operation's cost, by `@cost`, `@listSize` and `@complexity`."),
  cors: corsSchema.optional().describe("Which other origins' pages may call the subgraph."),
  ...featureSettings,
  redis: redisSchema.optional().describe("Carries the events of `pubsub` between replicas."),
  shutdown: shutdownSchema,
  admin: adminSchema,
  metrics: metricsSchema,
  tracing: tracingSchema(SERVICE_NAMES.subgraph),
});

export type ServerConfig = z.output<typeof serverConfigSchema> & {
  /** For `sennit dev`: an error's message is followed by those of its causes. */
  readonly showsCauses?: boolean;
};
export type ServerSettings = z.input<typeof serverConfigSchema>;
