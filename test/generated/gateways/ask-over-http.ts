import { stringifyJson } from "../../../common/json.js";
import type { Request } from "../operation/draw-operation.js";
import { decodeStrictly } from "./gateway.js";

/** Resolves to the JSON payloads of the answer. */
export async function askOverHttp(url: string, { query, variables }: Request, defer: boolean) {
  const accept = `${defer ? "multipart/mixed;deferSpec=20220824, " : ""}application/json`;
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept },
    body: stringifyJson({ query, variables }),
  });
  const text = decodeStrictly(new Uint8Array(await response.arrayBuffer()));
  const [, boundary] = /boundary="?([^";]+)/.exec(response.headers.get("content-type")!) ?? [];
  if (!boundary) return [text];
  const parts = `\r\n${text}`.split(`\r\n--${boundary}`).slice(1, -1);
  return parts.map((part) => part.slice(part.indexOf("\r\n\r\n") + 4));
}
