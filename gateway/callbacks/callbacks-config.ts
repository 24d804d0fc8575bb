import { z } from "zod";
import { duration } from "../../common/config/units.js";

const URL_ERROR = "expected a URL such as http://gateway.internal:4000/callback";

export const callbacksSchema = z
  .strictObject({
    url: z
      .url({ protocol: /^https?$/, error: URL_ERROR })
      .refine((url) => !/[?#]/.test(url), { error: `${URL_ERROR}, with no query or fragment` })
      .optional()
      .describe("Where subgraphs reach this gateway. Without it, the address that it listens on."),
    heartbeat_interval: duration
      .prefault("5s")
      .describe(
        "How often a subgraph has to confirm a subscription. Two missed heartbeats end it. `0s` is never.",
      ),
  })
  .prefault({})
  .describe("For subgraphs whose `subscription_protocol` is `callback`.");

export type CallbacksConfig = z.output<typeof callbacksSchema>;
