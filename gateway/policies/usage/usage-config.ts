import { z } from "zod";
import { httpUrl } from "../../../common/config/http-url.js";
import { switchSchema } from "../../../common/config/switch-schema.js";
import { byteSize, positiveDuration } from "../../../common/config/units.js";

const recordSettings = z.strictObject({
  days: z.int().min(1).max(90).default(14).describe("How many whole days are kept, besides today."),
  file: z
    .string()
    .optional()
    .describe("Keeps the counts across restarts, where there is no `redis` to do that."),
  max_size: byteSize
    .prefault("32MB")
    .describe("About how large the record may grow. Past it, only fields are counted."),
});

const hiveSettings = z
  .strictObject({
    token: z
      .string()
      .trim()
      .regex(/^[!-~]*$/, { error: "expected one word of ASCII" })
      .describe("An access token that may report usage. Empty is off."),
    target: z
      .string()
      .regex(/^[\w-]+(\/[\w-]+\/[\w-]+)?$/, {
        error: "expected ORGANIZATION/PROJECT/TARGET or an id",
      })
      .optional()
      .describe("`ORGANIZATION/PROJECT/TARGET`, or its id. A target's own older token needs none."),
    endpoint: httpUrl
      .default("https://app.graphql-hive.com/usage")
      .describe("Where reports go, for a Hive of your own."),
    sample_ratio: z
      .number()
      .min(0)
      .max(1)
      .default(1)
      .describe("The share of operations to report."),
  })
  .refine(({ token, target }) => target !== undefined || !/^hv[opu]1\//.test(token), {
    path: ["target"],
    error: "expected ORGANIZATION/PROJECT/TARGET, which this kind of token needs",
  });

const apolloSettings = z.strictObject({
  key: z.string().min(1).optional().describe("A graph's API key. Unset, it is `APOLLO_KEY`."),
  graph_ref: z
    .string()
    .optional()
    .describe("`GRAPH@VARIANT`. Unset, it is that of `--supergraph`, or else `APOLLO_GRAPH_REF`."),
  endpoint: httpUrl
    .default("https://usage-reporting.api.apollographql.com/api/ingress/traces")
    .describe("Where reports go. A URL with no path gets `/api/ingress/traces`."),
});

export const usageSchema = z
  .strictObject({
    record: switchSchema(recordSettings).describe(
      "Counts operations and fields by client, and serves that at `/usage` on the admin port.",
    ),
    hive: hiveSettings.optional().describe("Reports usage to Hive."),
    apollo: switchSchema(apolloSettings).describe("Reports usage to GraphOS."),
    interval: positiveDuration.prefault("5s").describe("How often usage is sent, or added up."),
  })
  .optional()
  .describe("Where usage goes: which client runs which operation. Off unless set.");

export type UsageConfig = NonNullable<z.output<typeof usageSchema>>;
export type RecordConfig = z.output<typeof recordSettings>;
export type HiveUsageConfig = z.output<typeof hiveSettings>;
export type ApolloUsageConfig = z.output<typeof apolloSettings>;
