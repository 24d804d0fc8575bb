import { z } from "zod";
import { switchSchema } from "../../common/config/switch-schema.js";
import { batchingSettings } from "../batching/batching-config.js";
import { compressionSettings } from "../compression/compression-config.js";
import { csrfSettings } from "../csrf/csrf-config.js";
import { serverTlsSchema } from "../tls/tls-config.js";
import { uploadsSettings } from "../uploads/uploads-config.js";

/** The keys that `gateway.yaml` and the `server` block of `subgraph.yaml` have for these features. */
export const featureSettings = {
  tls: serverTlsSchema.optional(),
  csrf_prevention: switchSchema(csrfSettings).describe(
    "Refuses requests that a page on any site could send without a preflight. Off unless set.",
  ),
  batching: switchSchema(batchingSettings).describe(
    "Lets a client post several operations as one array. Off unless set.",
  ),
  compression: switchSchema(compressionSettings).describe(
    "Compresses answers for clients that accept it. Off unless set.",
  ),
  uploads: switchSchema(uploadsSettings).describe(
    "Takes files in multipart requests. Off unless set.",
  ),
  legacy_websocket: z
    .boolean()
    .optional()
    .describe("Also serves clients of `subscriptions-transport-ws`. Off unless set."),
};

export type FeatureConfig = z.output<z.ZodObject<typeof featureSettings>>;
