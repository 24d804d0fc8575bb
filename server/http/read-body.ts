import type { IncomingMessage } from "node:http";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import { Cancellation } from "../cancellation.js";
import type { Limits } from "../limits.js";
import { Subaccount, UNCOUNTED } from "../memory/memory-account.js";
import { overLimit } from "../over-limit.js";
import { badRequest } from "../read-params.js";
import { Refusal } from "../refusal.js";
import type { ClientRequest } from "../service.js";

/** The request that a body is read for. */
export type BodyOwner = Pick<ClientRequest, "inputMemory" | "cancellation">;

const DECODERS = new Map([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

/** A plain body that came with its headers, as most do. That needs no listeners and no timer. */
export function takeArrivedBody(request: IncomingMessage, limits: Limits): Buffer | undefined {
  const { headers, readableLength } = request;
  const arrived =
    readableLength > 0 &&
    readableLength === Number(headers["content-length"]) &&
    readableLength <= limits.max_request_size &&
    headers["content-encoding"] === undefined;
  return arrived ? request.read() : undefined;
}

/** Waits for a request's body and decompresses it. Only an operator's has no owner. Rejects with a `Refusal`. */
export async function readBody(
  request: IncomingMessage,
  limits: Limits,
  owner: BodyOwner = { inputMemory: new Subaccount(UNCOUNTED), cancellation: new Cancellation() },
): Promise<Buffer> {
  if (Number(request.headers["content-length"]) > limits.max_request_size) {
    throw overLimit("max_request_size", limits);
  }
  const encoding = request.headers["content-encoding"]?.toLowerCase() || "identity";
  if (encoding === "identity") return collect(request, limits, owner);

  const decoder = DECODERS.get(encoding);
  if (!decoder) {
    const message = "The Content-Encoding must be gzip, deflate or br.";
    throw Refusal.of("UNSUPPORTED_MEDIA_TYPE", message, 415);
  }
  const bytes = await collect(request, limits, owner);
  const { inflate } = await import("../inflate.js");
  return inflate(bytes, decoder, limits.max_request_size, owner.inputMemory).catch((error) => {
    if (error instanceof Refusal) throw error;
    throw error instanceof RangeError
      ? overLimit("max_request_size", limits)
      : badRequest(`The body is not valid ${encoding} data.`);
  });
}

function collect(request: IncomingMessage, limits: Limits, owner: BodyOwner): Promise<Buffer> {
  const { inputMemory, cancellation } = owner;
  return new Promise((resolve, reject) => {
    // One growing buffer, because a list of one-byte chunks would cost many times the limit.
    let body = Buffer.alloc(0);
    let size = 0;
    const makeRoom = (needed: number): void => {
      if (needed > limits.max_request_size) throw overLimit("max_request_size", limits);
      if (needed <= body.length) return;
      const room = Math.max(needed, body.length * 2);
      inputMemory.resize(room);
      body = Buffer.concat([body], room);
    };
    const onData = (chunk: Buffer): void => {
      try {
        makeRoom(size + chunk.length);
        size += chunk.copy(body, size);
      } catch (refusal) {
        settle(refusal);
      }
    };
    const onClose = (): void => settle(badRequest("The body was cut short."));
    const timer = setTimeout(
      () => settle(overLimit("request_body_timeout", limits)),
      limits.request_body_timeout,
    );
    // After a refusal the rest flows on and is dropped, so the client gets to read the answer.
    function settle(refusal?: unknown): void {
      clearTimeout(timer);
      cancellation.remove(onClose);
      request.off("data", onData).off("end", settle).off("close", onClose);
      if (refusal) reject(refusal);
      else resolve(body.subarray(0, size));
    }
    request.on("data", onData).on("end", settle).on("close", onClose);
    cancellation.add(onClose);
    if (request.destroyed) onClose();
  });
}
