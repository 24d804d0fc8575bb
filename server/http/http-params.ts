import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import type { Host } from "../host.js";
import { LARGE_INPUT_BYTES } from "../large-inputs.js";
import type { Limits } from "../limits.js";
import type { Memory } from "../memory/memory-account.js";
import { overLimit } from "../over-limit.js";
import { badRequest, type Params, readJson, readParams } from "../read-params.js";
import { Refusal } from "../refusal.js";
import { parseMediaType } from "./media-type.js";
import { type BodyOwner, readBody, takeArrivedBody } from "./read-body.js";

/** The parameters of a GET or POST request. A promise only if its body has to be waited for. */
export function httpParams(
  request: IncomingMessage,
  host: Host,
  owner: BodyOwner,
): Params | Promise<Params> {
  const { limits } = host;
  const memory = owner.inputMemory;
  if (request.method === "GET") return fromUrl(request.url ?? "", limits, memory);
  checkContentType(request.headers["content-type"]);
  const body = takeArrivedBody(request, limits);
  if (body) return fromBody(body, limits, memory);
  if (request.readableEnded) return fromMiddleware(request, limits, memory);
  return readBody(request, limits, owner).then(async (bytes) => {
    if (bytes.length > LARGE_INPUT_BYTES) {
      await host.largeInputs.waitForTurn(owner.cancellation);
      if (owner.cancellation.cancelled) throw badRequest("The client has left.");
    }
    return fromBody(bytes, limits, memory);
  });
}

// A web page can post any other type across origins without asking, so JSON alone stops forgery.
function checkContentType(header = ""): void {
  if (header === "application/json") return;
  const { name, parameters } = parseMediaType(header);
  if (name === "application/json" && /^utf-?8$/.test(parameters.get("charset") ?? "utf-8")) return;
  const message = "A POST request must have the Content-Type application/json, in UTF-8.";
  throw Refusal.of("UNSUPPORTED_MEDIA_TYPE", message, 415);
}

function fromBody(bytes: Buffer, limits: Limits, memory: Memory): Params {
  if (!isUtf8(bytes)) throw badRequest("The body is not valid UTF-8.");
  const hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const json = hasByteOrderMark ? bytes.subarray(3) : bytes;
  return readParams(readJson(json, "The body", memory), limits);
}

/** Middleware such as Express's `json()` has read the body, and left the result on the request. */
function fromMiddleware(
  { body }: IncomingMessage & { body?: unknown },
  limits: Limits,
  memory: Memory,
): Params {
  const unparsed = typeof body === "string" || body instanceof Uint8Array;
  return unparsed ? fromBody(Buffer.from(body), limits, memory) : readParams(body, limits);
}

function fromUrl(url: string, limits: Limits, memory: Memory): Params {
  const mark = url.indexOf("?");
  const search = mark === -1 ? "" : url.slice(mark + 1);
  if (search.length > limits.max_request_size) throw overLimit("max_request_size", limits);
  const params: Record<string, unknown> = Object.fromEntries(new URLSearchParams(search));
  for (const name of ["variables", "extensions"]) {
    const text = params[name];
    params[name] = text ? readJson(Buffer.from(`${text}`), `"${name}"`, memory) : undefined;
  }
  return readParams(params, limits);
}
