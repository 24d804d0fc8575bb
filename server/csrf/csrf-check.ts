import type { IncomingHttpHeaders } from "node:http";
import { parseMediaType } from "../http/media-type.js";
import { Refusal } from "../refusal.js";
import type { CsrfConfig } from "./csrf-config.js";

/**
 * Apollo's rule: a request must have something that a browser sends to another origin only after a
 * preflight, so that `cors` decides before anything runs. The check throws a `Refusal`.
 */
export function csrfCheck(config: CsrfConfig): (headers: IncomingHttpHeaders) => void {
  const names = config.required_headers.map((name) => name.toLowerCase());
  const refusal = Refusal.of(
    "CSRF_ERROR",
    "A page on any site could have sent this request. Unless its Content-Type is " +
      `application/json, it needs a value in one of these headers: ${names.join(", ")}.`,
    400,
  );
  return (headers) => {
    const type = headers["content-type"] ?? "";
    if (type === "application/json" || names.some((name) => headers[name])) return;
    if (parseMediaType(type).name !== "application/json") throw refusal;
  };
}
