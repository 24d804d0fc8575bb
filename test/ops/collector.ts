import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { decodeSpans } from "./decode-spans.js";

/** Receives OTLP over HTTP. With a `key`, it wants that in `x-key`. */
export async function startCollector({ status = 200, key = undefined as string | undefined } = {}) {
  const bodies: Buffer[] = [];
  const server = createServer(async (request, response) => {
    bodies.push(await buffer(request));
    response.writeHead(request.headers["x-key"] === key ? status : 401).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1/traces`;
  return { endpoint, received: () => bodies.flatMap(decodeSpans) };
}
