import { z } from "zod";
import { headerName } from "../../../common/config/header-name.js";
import { byteSize, duration } from "../../../common/config/units.js";

const graphqlName = z.string().regex(/^(?!__)[A-Za-z_]\w*$/, {
  error: "expected letters, digits and _, starting with a letter",
});

const ABOUT_THE_CONNECTION =
  /^(host|connection|keep-alive|te|trailer|transfer-encoding|upgrade|expect|accept|accept-encoding|content-(length|type|encoding)|proxy-.*|sec-websocket-.*)$/;

/** The keys that every kind of service has. */
function exposureKeys(batchSize: number) {
  return {
    finders: z
      .record(
        z.string(),
        z
          .union([z.string(), z.array(z.string())], { error: "expected a text or a list" })
          .transform((value) => [value].flat()),
      )
      .default({})
      .describe("Makes types entities: `user(id: $id)`, or `users(ids: [$id])` for many at once."),
    hide: z
      .array(z.string().min(1))
      .default([])
      .describe("`Type` or `Type.field`, with `*` as a wildcard. `!` shows one again."),
    rename: z
      .record(z.string(), graphqlName)
      .default({})
      .describe("New names, by `Type` or `Type.field`."),
    prefix: z
      .strictObject({
        types: graphqlName.optional().describe("For every type but scalars and the root types."),
        fields: graphqlName.optional().describe("For the fields of the root types."),
      })
      .default({})
      .describe("Goes before each name that `rename` does not set."),
    max_batch_size: z.int().positive().default(batchSize).describe("The most keys in one request."),
  };
}

/** The keys that a plain GraphQL service and an OpenAPI one share, with each one's defaults. */
function sharedKeys(defaults: { concurrency: number; batchSize: number }) {
  return {
    headers: z
      .record(headerName, z.string())
      .default({})
      .describe("Sent with every request. One with an empty value is left out."),
    forward_headers: z
      .array(
        headerName.refine((name) => !ABOUT_THE_CONNECTION.test(name), {
          error: "expected a header that is not about the connection or the body",
        }),
      )
      .default([])
      .describe("The headers of the subgraph's request that are passed on."),
    ...exposureKeys(defaults.batchSize),
    timeout: duration.prefault("30s").describe("For one request, with its wait for a turn."),
    max_connections: z
      .int()
      .positive()
      .default(defaults.concurrency)
      .describe("The most requests to the service at one time."),
    max_response_size: byteSize.prefault("64MB").describe("The largest response that is read."),
  };
}

/** One entry of `sources.graphql` in `subgraph.yaml`. */
export const graphqlServiceSchema = z.strictObject({
  url: z.string().describe("The GraphQL endpoint. With `schema`, only serving needs it."),
  schema: z
    .string()
    .min(1)
    .optional()
    .describe("A file with the service's SDL. Without it, the service is introspected at start."),
  subscription_path: z
    .string()
    .startsWith("/")
    .optional()
    .describe("Where the service takes subscriptions, if not at the path of `url`."),
  ...sharedKeys({ concurrency: 100, batchSize: 1000 }),
});

/** One entry of `sources.openapi` in `subgraph.yaml`. */
export const openapiServiceSchema = z.strictObject({
  url: z.string().describe("What goes before the document's paths. Only serving needs it."),
  document: z.string().min(1).describe("An OpenAPI 3 or Swagger 2 file, in YAML or JSON."),
  wide_integers: z
    .boolean()
    .default(false)
    .describe("Makes every `integer` a `BigInt`, unless it has `format: int32`."),
  ...sharedKeys({ concurrency: 16, batchSize: 100 }),
});

/** One entry of `sources.stitching` in `subgraph.yaml`. */
export const stitchingServiceSchema = z.strictObject({
  module: z
    .string()
    .min(1)
    .describe(
      "Its default export is the options of `stitchSchemas`, or a function that gives them.",
    ),
  ...exposureKeys(1000),
  timeout: duration.prefault("30s").describe("For one root field, or one batch of entities."),
});

export type GraphqlServiceConfig = z.output<typeof graphqlServiceSchema>;
export type OpenapiServiceConfig = z.output<typeof openapiServiceSchema>;
export type StitchingServiceConfig = z.output<typeof stitchingServiceSchema>;
/** Of a service that is reached over HTTP. */
export type ServiceConfig = Omit<GraphqlServiceConfig, "schema" | "subscription_path">;
export type ExposureConfig = Omit<StitchingServiceConfig, "module" | "timeout">;
