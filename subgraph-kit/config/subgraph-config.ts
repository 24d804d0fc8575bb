import { z } from "zod";
import { serverConfigSchema } from "../runtime/serve/server-config.js";
import { sourcesConfigSchema } from "../sources/sources-config.js";

const oneOrMore = z
  .union([z.string().min(1), z.array(z.string().min(1))], { error: "expected a text or a list" })
  .transform((value) => [value].flat());

const EXPECTED_TYPE = "expected a TypeScript type, such as string or ./db.js#Row";

const typeReference = z.string({ error: EXPECTED_TYPE }).min(1, { error: EXPECTED_TYPE });

const tags = z.record(z.string(), z.string()).optional().describe("Metadata, as `@tsTag` sets it.");

const fieldBinding = z.strictObject({
  resolver: z
    .boolean()
    .optional()
    .describe("Asks for a resolver, even if the model has the field."),
  batch: z.boolean().optional().describe("Asks for a resolver that gets all parents at once."),
  name: z.string().min(1).optional().describe("The model's property that holds the field."),
  tags,
});

const modelBinding = z.strictObject({
  type: typeReference.optional().describe("Your own type, such as `./db.js#ProductRow`."),
  fields: z.record(z.string(), fieldBinding).optional().describe("What `@tsField` sets, by field."),
  tags,
});

const scalarTypes = z.strictObject({
  input: typeReference.describe("What resolvers receive, after the scalar's parser."),
  output: typeReference.describe("What resolvers may return."),
});

const stubRule = z.strictObject({
  match: oneOrMore.describe("Names with `*` as a wildcard: `Product*`, or `Query.product*`."),
  file: z.string().min(1).describe("The file in `stubs.folder` that gets their stubs."),
});

const plugin = z.strictObject({
  module: z.string().min(1).describe("A module whose default export is a plugin, or makes one."),
  options: z.record(z.string(), z.unknown()).default({}).describe("Passed to that function."),
});

/** `subgraph.yaml`. Every key has a default, so an empty file will do. */
export const subgraphConfigSchema = z.strictObject({
  schema: oneOrMore
    .prefault(["*.graphql", "schema/**/*.graphql"])
    .describe("The schema's files, as paths or globs."),
  resolvers: z
    .string()
    .min(1)
    .default("resolvers.ts")
    .describe("The module that exports `resolvers`, and whatever else `sennit serve` needs."),
  lifecycle: z
    .string()
    .min(1)
    .optional()
    .describe("A module that may export `start`, `stop` and `ready`, such as for a database pool."),
  generated: z
    .string()
    .min(1)
    .default("generated")
    .describe("The folder for generated types and the published SDL."),
  context: typeReference
    .optional()
    .describe("The type of what you add to each request's context: `./context.js#Context`."),
  scalars: z
    .record(
      z.string(),
      z.union([typeReference, scalarTypes], { error: `${EXPECTED_TYPE}, or "input" and "output"` }),
    )
    .default({})
    .describe("The TypeScript type of each custom scalar: `string`, or `./money.js#Money`."),
  models: z
    .record(
      z.string(),
      z.union([typeReference.transform((type): ModelBinding => ({ type })), modelBinding], {
        error: `${EXPECTED_TYPE}, or a block with "type", "fields" or "tags"`,
      }),
    )
    .default({})
    .describe("What `@tsModel`, `@tsField` and `@tsTag` set, by type. A text is the model's type."),
  autobind: oneOrMore
    .prefault([])
    .describe("Modules whose exported types become the models of schema types of the same name."),
  models_only: z
    .boolean()
    .default(false)
    .describe("Generates the schema's types alone: no resolver types and no stubs."),
  stubs: z
    .strictObject({
      layout: z
        .enum(["single", "per_schema_file", "none"])
        .default("single")
        .describe("Where stubs go that no rule matches. `single` is the `resolvers` module."),
      folder: z.string().min(1).default("resolvers").describe("The folder for split resolvers."),
      rules: z.array(stubRule).default([]).describe("Splits stubs by name. The first match wins."),
    })
    .prefault({})
    .describe("Where missing resolvers are inserted."),
  entity_resolver_multi: z
    .boolean()
    .default(false)
    .describe("Gives every entity multi finders, unless its `@entityResolver` says otherwise."),
  max_batch_size: z
    .int()
    .positive()
    .optional()
    .describe("The most keys or parents that one call of a multi finder or batch field gets."),
  max_concurrent_finders: z
    .int()
    .positive()
    .optional()
    .describe("The most calls of one single finder that a request has waiting. Without it, 50."),
  requires: z
    .enum(["computed", "explicit"])
    .default("computed")
    .describe("Whether required fields reach a field's resolver, or one function for the entity."),
  generation_only_directives: z
    .array(z.string().transform((name) => name.replace(/^@/, "")))
    .default([])
    .describe("Directives that plugins read, which have no handler and are not published."),
  sources: sourcesConfigSchema
    .prefault({})
    .describe("Databases and existing APIs that supply fields, with no resolvers to write."),
  plugins: z
    .array(
      z.union([z.string().transform((module) => ({ module, options: {} })), plugin], {
        error: 'expected a module, or a block with "module" and "options"',
      }),
    )
    .default([])
    .describe("Your plugins, in the order that they run."),
  build: z
    .strictObject({
      include: oneOrMore
        .prefault([])
        .describe("Files that your code reads as it runs, as paths or globs. They are copied."),
      external: oneOrMore
        .prefault([])
        .describe(
          "Packages that break when they are bundled. They are copied, as native ones are.",
        ),
    })
    .prefault({})
    .describe("What `sennit build` cannot work out by itself."),
  server: serverConfigSchema.prefault({}).describe("How `sennit serve` runs the subgraph."),
});

export type ModelBinding = z.output<typeof modelBinding>;
export type SubgraphConfig = z.output<typeof subgraphConfigSchema>;
