import { pipeline, type Readable } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { Client, type Dispatcher } from "undici";
import { tooLarge } from "../failures.js";
import type { Subscription } from "./subscription.js";

export const BYTES_PER_CHARACTER = 2;

/** Sends the subscription's request, on a connection that ends with the response. */
export function postSubscription(
  { origin, route, path, headers, body, closing }: Subscription,
  accept: string,
): Promise<Dispatcher.ResponseData> {
  const lines = { ...headers, "content-type": "application/json", accept };
  const request = { method: "POST", path, body, headers: lines };
  if (route) {
    const leaving = new AbortController();
    closing.add(() => leaving.abort());
    return route.streams.request({ ...request, signal: leaving.signal });
  }
  // Not from the subgraph's pool, where a long stream would keep a connection from the queries.
  const client = new Client(origin, { headersTimeout: 0, bodyTimeout: 0 });
  const destroy = (): void => void client.destroy();
  closing.add(destroy);
  const response = client.request(request);
  client.close(() => closing.remove(destroy));
  return response;
}

export function decoded({ headers, body }: Dispatcher.ResponseData): Readable {
  const encoding = String(headers["content-encoding"] ?? "identity").toLowerCase();
  // Yoga and graphql-sse say "none", to keep middleware from compressing the stream.
  if (encoding === "identity" || encoding === "none") return body;
  // A fault on either side reaches the reader, through the decoder.
  return pipeline(body, encoding === "br" ? createBrotliDecompress() : createUnzip(), () => {});
}

export async function wholeText(
  response: Dispatcher.ResponseData,
  { settings, memory }: Subscription,
): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decoded(response) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > settings.max_response_size) throw tooLarge(settings.name);
    memory.take((1 + BYTES_PER_CHARACTER) * chunk.length);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
