import { z } from "zod";
import {
  graphqlServiceSchema,
  openapiServiceSchema,
  stitchingServiceSchema,
} from "./services/service-config.js";
import { sqlConfigSchema } from "./sql/sql-config.js";

/** The `sources` block of `subgraph.yaml`. Every command loads it, so it imports nothing heavy. */
export const sourcesConfigSchema = z.strictObject({
  sql: sqlConfigSchema.optional().describe("A database, for the types that have `@table`."),
  graphql: z
    .record(z.string(), graphqlServiceSchema)
    .optional()
    .describe("GraphQL services that know nothing of federation, by a name of your choice."),
  openapi: z
    .record(z.string(), openapiServiceSchema)
    .optional()
    .describe("REST APIs with an OpenAPI document, by a name of your choice."),
  stitching: z
    .record(z.string(), stitchingServiceSchema)
    .optional()
    .describe("Stitched gateways that run in this process, by a name of your choice."),
});
