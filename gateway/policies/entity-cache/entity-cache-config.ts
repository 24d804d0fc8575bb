import { z } from "zod";
import { byteSize, duration } from "../../../common/config/units.js";

const typeSchema = z.strictObject({
  ttl: duration.optional().describe("Replaces the subgraph's `ttl` for this type."),
});

const rootFieldSchema = z.strictObject({
  ttl: duration.optional().describe("Replaces the subgraph's `ttl` for this field."),
});

const subgraphSchema = z.strictObject({
  ttl: duration
    .optional()
    .describe(
      "How long to keep an entity when `Cache-Control` gives no age. Unset, it is not kept.",
    ),
  types: z
    .record(z.string(), typeSchema.nullable())
    .optional()
    .describe("The entity types to cache, by name. Unset, all of them."),
  root_fields: z
    .union([z.boolean(), z.record(z.string(), rootFieldSchema.nullable())], {
      error: "expected true, false or fields by name",
    })
    .optional()
    .describe(
      "The fields of `Query` to cache: all, none, or these by name. Unset, those that have `@cacheTag`.",
    ),
  user_header: z
    .string()
    .min(1)
    .toLowerCase()
    .optional()
    .describe("A header sent to the subgraph that names the user. With it, `private` is cached."),
});

export const entityCacheSchema = z
  .strictObject({
    subgraphs: z
      .record(z.string(), subgraphSchema.nullable())
      .describe("The subgraphs whose entities are cached, by name."),
    max_size: byteSize
      .prefault("64MB")
      .describe("The cache's bound in each process. With Redis, its `maxmemory` is the bound."),
  })
  .describe("Keeps entities, and asks subgraphs only for the missing ones. Off unless set.");

export type EntityCacheConfig = z.output<typeof entityCacheSchema>;
export type CachedSubgraph = z.output<typeof subgraphSchema>;
