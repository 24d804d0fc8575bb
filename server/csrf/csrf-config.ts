import { z } from "zod";
import { headerName } from "../../common/config/header-name.js";

/** A page may send these, or its browser adds them, with no preflight. */
const UNASKED =
  /^(?:accept(?:-.*)?|content-(?:language|length|type)|range|cookie|host|origin|referer|user-agent|sec-.*)$/i;

export const csrfSettings = z.strictObject({
  required_headers: z
    .array(
      headerName.refine((name) => !UNASKED.test(name), {
        error: "expected a header that forces a preflight, such as x-requested-with",
      }),
    )
    .min(1)
    .default(["apollo-require-preflight", "x-apollo-operation-name"])
    .describe("A request that is not `application/json` must have one of these headers."),
});

export type CsrfConfig = z.output<typeof csrfSettings>;
