import { z } from "zod";
import { clientTlsSchema } from "../../../server/tls/tls-config.js";

const PROXY = { error: "expected true, false, or a URL such as http://proxy:3128" };

// Aborting lets "false" from a variable be read as the other choice.
const proxyUrl = z
  .string()
  .refine((url) => url === "" || (/^https?:\/\//i.test(url) && URL.canParse(url)), {
    ...PROXY,
    abort: true,
  });

/** The keys of `subgraph_defaults` and of each subgraph that decide how a connection is made. */
export const routeSettings = {
  tls: clientTlsSchema.optional(),
  proxy: z
    .union([z.boolean(), proxyUrl], PROXY)
    .optional()
    .describe(
      "A proxy's URL, or `true` for those in `HTTP_PROXY` and `HTTPS_PROXY`. `NO_PROXY` holds " +
        "for both. Empty is off.",
    ),
  http2: z
    .union([z.boolean(), z.literal("only")], { error: 'expected true, false or "only"' })
    .optional()
    .describe(
      "Whether to offer HTTP/2 to an https subgraph. Unset, it is offered if there is a `tls` " +
        "block. `only` speaks it without asking, also to an http URL.",
    ),
};
