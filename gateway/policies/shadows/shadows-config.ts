import { z } from "zod";

const labelSchema = z.strictObject({
  shadow: z
    .number({ error: "expected a number from 0 to 100, with no % sign" })
    .min(0)
    .max(100)
    .default(0)
    .describe("The percentage of queries that also ask the overriding subgraph, to compare."),
  show_values: z
    .boolean()
    .default(false)
    .describe("Whether the log and the console show the two values of a difference."),
});

export const overrideLabelsSchema = z
  .record(z.string(), labelSchema)
  .optional()
  .describe("Settings for the labels of progressive `@override`, by label.");

export type OverrideLabelsConfig = NonNullable<z.output<typeof overrideLabelsSchema>>;
