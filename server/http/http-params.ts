import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import type { Flight, Host, Submission } from "../host.js";
import { LARGE_INPUT_BYTES } from "../large-inputs.js";
import type { Limits } from "../limits.js";
import type { Memory } from "../memory/memory-account.js";
import { overLimit } from "../over-limit.js";
import { badRequest, type Params, readJson, readParams } from "../read-params.js";
import { Refusal } from "../refusal.js";
import { parseMediaType } from "./media-type.js";
import { readBody, takeArrivedBody } from "./read-body.js";

/** The parameters of a GET or POST request. A promise only if its body has to be waited for. */
export function httpParams(
  request: IncomingMessage,
  host: Host,
  flight: Flight,
): Submission | Promise<Submission> {
  const { limits } = host;
  if (request.method === "GET") return fromUrl(request.url ?? "", limits, flight.inputMemory);
  const type = request.headers["content-type"] ?? "";
  if (type !== "application/json" && !isJson(type)) return fromOtherType(request, host, flight);
  const body = takeArrivedBody(request, limits);
  if (body) return fromBody(body, host, flight);
  if (request.readableEnded) return fromMiddleware(request, host, flight);
  return readBody(request, limits, flight).then(async (bytes) => {
    await waitIfLarge(bytes, host, flight);
    return fromBody(bytes, host, flight);
  });
}

export async function waitIfLarge(bytes: Buffer, host: Host, flight: Flight): Promise<void> {
  if (bytes.length <= LARGE_INPUT_BYTES) return;
  await host.largeInputs.waitForTurn(flight.cancellation);
  if (flight.cancellation.cancelled) throw badRequest("The client has left.");
}

/** `what` names the bytes in a refusal. */
export function readUtf8Json(bytes: Buffer, what: string, memory: Memory): unknown {
  if (!isUtf8(bytes)) throw badRequest(`${what} is not valid UTF-8.`);
  const hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return readJson(hasByteOrderMark ? bytes.subarray(3) : bytes, what, memory);
}

/** One request, or a batch of them. */
export function readSubmission(body: unknown, host: Host, flight: Flight): Submission {
  const batch = Array.isArray(body) && host.features.readBatch?.(body, host, flight);
  return batch || readParams(body, host.limits);
}

function isJson(type: string): boolean {
  const { name, parameters } = parseMediaType(type);
  return name === "application/json" && /^utf-?8$/.test(parameters.get("charset") ?? "utf-8");
}

// A web page can post any other type across origins without asking, so JSON alone stops forgery.
function fromOtherType(request: IncomingMessage, host: Host, flight: Flight): Promise<Submission> {
  const isForm =
    parseMediaType(request.headers["content-type"] ?? "").name === "multipart/form-data";
  if (isForm && host.features.readForm) return host.features.readForm(request, host, flight);
  const hint = isForm ? ' File uploads need the setting "uploads".' : "";
  const message = `A POST request must have the Content-Type application/json, in UTF-8.${hint}`;
  throw Refusal.of("UNSUPPORTED_MEDIA_TYPE", message, 415);
}

function fromBody(bytes: Buffer, host: Host, flight: Flight): Submission {
  return readSubmission(readUtf8Json(bytes, "The body", flight.inputMemory), host, flight);
}

/** Middleware such as Express's `json()` has read the body, and left the result on the request. */
function fromMiddleware(
  { body }: IncomingMessage & { body?: unknown },
  host: Host,
  flight: Flight,
): Submission {
  const unparsed = typeof body === "string" || body instanceof Uint8Array;
  return unparsed ? fromBody(Buffer.from(body), host, flight) : readSubmission(body, host, flight);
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
