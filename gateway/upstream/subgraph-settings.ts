import { z } from "zod";
import { byteSize, duration, positiveDuration } from "../../common/config/units.js";
import type { InProcessServer } from "../../server/in-process/in-process-server.js";
import { headerRulesSchema } from "./headers/header-rules-schema.js";
import type { RouteTo } from "./routes/route.js";
import { routeSettings } from "./routes/route-settings.js";

const positiveSize = byteSize.refine((size) => size > 0, { error: "expected more than 0" });

const url = (protocol: RegExp, example: string): z.ZodURL =>
  z.url({ protocol, error: `expected a URL such as ${example}` });

const timeout = positiveDuration.describe(
  "How long one attempt at a request may take, from the wait for a connection to the last byte.",
);
const maxResponseSize = positiveSize.describe(
  "The largest response or subscription event, after decompression.",
);
const maxConnections = z.int().min(1).describe("Requests that may be on their way at once.");
const maxQueued = z.int().min(0).describe("Further requests that may wait for a connection.");
const retries = z.int().min(0).max(10).describe("Further attempts at a query that failed.");
const retryDelay = duration.describe(
  "The wait before the first retry. It doubles each time, less a random part of up to half.",
);
const maxRetryDelay = duration.describe(
  "The longest wait before a retry. A subgraph whose `Retry-After` is longer is not tried again.",
);
const circuitBreaker = z
  .union(
    [
      z.literal(false),
      z.strictObject({
        failures: z
          .int()
          .min(1)
          .default(5)
          .describe(
            "Clients' requests that open it by failing in a row. Twice as many open it if they are half of the recent ones.",
          ),
        reset_after: positiveDuration
          .prefault("10s")
          .describe("How long it stays open before one request is let through as a trial."),
      }),
    ],
    { error: "expected false, or a block such as { failures: 5 }" },
  )
  .describe("Stops calling a subgraph that keeps failing. `false` is off.");
const subscriptionProtocol = z
  .enum(["websocket", "sse", "legacy_websocket", "callback"])
  .describe(
    "How to subscribe: with the graphql-ws protocol, with server-sent events, with the older " +
      "`subscriptions-transport-ws` protocol, or with Apollo's HTTP callbacks.",
  );
const shareSubscriptions = z
  .boolean()
  .describe(
    "Lets equal subscriptions share one stream from the subgraph, and one join for each event.",
  );
const initPayload = z
  .enum(["none", "client", "headers"])
  .describe(
    "What a WebSocket's `connection_init` carries: nothing, the client's own payload, or the " +
      "headers that the rules give.",
  );
const maxConnectionAge = duration.describe(
  "After this long, a connection closes with its next response, so that a change of DNS is seen. `0s` is never.",
);
const pingInterval = duration.describe(
  "How often a subscription's WebSocket is pinged. Two pings with no answer end it. `0s` is never.",
);
const errorMessages = z
  .enum(["all", "coded", "none"])
  .describe(
    "Which messages of the subgraph's own errors reach clients. `coded` passes those with a code that is not an internal error's.",
  );
const errorExtensions = z
  .array(z.string())
  .optional()
  .describe(
    "The keys of their `extensions` that reach clients. Unset, all do, but only `code` where the message is hidden.",
  );
const ERRORS = "What clients see of the subgraph's own errors. The log has what is hidden.";
const compression = z.boolean().describe("Whether to ask for compressed responses.");

/** The `subgraph_defaults` block. */
export const subgraphDefaultsSchema = z.strictObject({
  timeout: timeout.prefault("30s"),
  max_response_size: maxResponseSize.prefault("64MB"),
  compression: compression.default(false),
  max_connections: maxConnections.default(512),
  max_queued: maxQueued.default(4096),
  max_connection_age: maxConnectionAge.prefault("5m"),
  ...routeSettings,
  retries: retries.default(0),
  retry_delay: retryDelay.prefault("100ms"),
  max_retry_delay: maxRetryDelay.prefault("5s"),
  circuit_breaker: circuitBreaker.default(false),
  subscription_protocol: subscriptionProtocol.default("websocket"),
  subscription_init_payload: initPayload.default("none"),
  share_subscriptions: shareSubscriptions.default(false),
  ping_interval: pingInterval.prefault("15s"),
  errors: z
    .strictObject({ messages: errorMessages.default("all"), extensions: errorExtensions })
    .prefault({})
    .describe(ERRORS),
});

/** One entry of the `subgraphs` block. What it leaves out comes from `subgraph_defaults`. */
export const subgraphOverridesSchema = z.strictObject({
  url: url(/^https?$/, "http://products:4001/graphql")
    .optional()
    .describe("Where the subgraph is, instead of the URL in the supergraph."),
  local: z
    .string()
    .optional()
    .describe("A kit folder to run in the gateway's process, in place of any URL. Empty is off."),
  env: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String))
    .optional()
    .describe("Variables that a local subgraph sees while it starts, over the process's own."),
  subscription_url: url(/^(http|ws)s?$/, "ws://products:4001/graphql")
    .optional()
    .describe("Where to subscribe, if not at the subgraph's URL."),
  headers: headerRulesSchema.optional().describe("Rules that follow the top-level ones."),
  timeout: timeout.optional(),
  max_response_size: maxResponseSize.optional(),
  compression: compression.optional(),
  max_connections: maxConnections.optional(),
  max_queued: maxQueued.optional(),
  max_connection_age: maxConnectionAge.optional(),
  ...routeSettings,
  retries: retries.optional(),
  retry_delay: retryDelay.optional(),
  max_retry_delay: maxRetryDelay.optional(),
  circuit_breaker: circuitBreaker.optional(),
  subscription_protocol: subscriptionProtocol.optional(),
  subscription_init_payload: initPayload.optional(),
  share_subscriptions: shareSubscriptions.optional(),
  ping_interval: pingInterval.optional(),
  errors: z
    .strictObject({ messages: errorMessages.optional(), extensions: errorExtensions })
    .optional()
    .describe(ERRORS),
});

export type SubgraphDefaults = z.output<typeof subgraphDefaultsSchema>;
export type SubgraphOverrides = Omit<z.output<typeof subgraphOverridesSchema>, "local" | "env">;

/** Everything that decides how one subgraph is reached. */
export interface SubgraphSettings extends SubgraphDefaults {
  readonly name: string;
  readonly url: string;
  readonly subscription_url?: string;
  /** Set if its connections are not plain ones. */
  readonly routeTo?: RouteTo | undefined;
  /** Set if the subgraph runs in this process. */
  readonly server?: InProcessServer | undefined;
}
