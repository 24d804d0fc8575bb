import { z } from "zod";
import { httpUrl } from "../../../common/config/http-url.js";
import { byteSize, duration } from "../../../common/config/units.js";

const hiveSettings = z.strictObject({
  endpoints: z
    .array(httpUrl)
    .min(1)
    .describe("The target's URL on Hive's CDN, and then those of its mirrors."),
  key: z
    .string()
    .trim()
    .regex(/^[!-~]+$/, { error: "expected one word of ASCII" })
    .describe("A CDN access key."),
});

export const persistedDocumentsSchema = z
  .strictObject({
    manifests: z
      .array(z.string().min(1))
      .default([])
      .describe("Apollo or Relay manifests, as files or globs."),
    apollo: z
      .boolean()
      .default(false)
      .describe("Polls Apollo's Uplink for the graph's persisted query list, with `APOLLO_KEY`."),
    hive: hiveSettings.optional().describe("Fetches the documents of Hive's app deployments."),
    backup: z
      .string()
      .optional()
      .describe("A folder for the documents from `apollo` and `hive`, for when those are down."),
    refresh: duration
      .prefault("10s")
      .describe("How often to look for changed manifests. `0s` is never."),
    allow_list: z.boolean().default(false).describe("Refuses documents that no manifest has."),
    log_unlisted: z.boolean().default(false).describe("Logs documents that no manifest has."),
    automatic: z
      .boolean()
      .default(false)
      .describe("Lets clients register documents by hash: automatic persisted queries."),
    automatic_ttl: duration.prefault("1d").describe("How long a registered document is kept."),
    automatic_max_size: byteSize
      .prefault("16MB")
      .describe("How much memory registered documents may take in each process."),
  })
  .refine((config) => !(config.allow_list && config.automatic), {
    path: ["automatic"],
    error: "expected false beside allow_list, or clients could register any document",
  })
  .refine(
    ({ manifests, apollo, hive, allow_list, log_unlisted }) =>
      manifests.length > 0 || apollo || hive || !(allow_list || log_unlisted),
    { path: ["manifests"], error: "expected at least one, for allow_list or log_unlisted" },
  )
  .describe("Lets clients name a document instead of sending it.");

export type HiveDocumentsConfig = z.output<typeof hiveSettings>;
export type PersistedDocumentsConfig = z.output<typeof persistedDocumentsSchema>;
