import { pipeline, type Readable } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { createParser, type EventSourceMessage } from "eventsource-parser";
import { Client, type Dispatcher } from "undici";
import { httpError, invalidResponse, tooLarge } from "../failures.js";
import type { SubgraphSettings } from "../subgraph-settings.js";
import { fatalEvent } from "./fatal-event.js";
import type { SubgraphEvent, Subscription } from "./subscription.js";

/** GraphQL over SSE, with a connection for each operation. */
export async function* eventsOverSse(subscription: Subscription): AsyncGenerator<SubgraphEvent> {
  const { settings } = subscription;
  const response = await post(subscription);
  const { statusCode } = response;
  const type = String(response.headers["content-type"]).toLowerCase();
  if (type.includes("json")) {
    const body = await whole(decoded(response), settings);
    if (statusCode >= 300 && !body.includes('"errors"')) throw httpError(settings.name, statusCode);
    yield { body, isFatal: true };
    return;
  }
  if (statusCode >= 300) throw httpError(settings.name, statusCode);
  if (!type.startsWith("text/event-stream")) {
    throw invalidResponse(settings.name, "something other than an event stream");
  }

  subscription.onOpen();
  for await (const { event = "next", data } of messagesIn(decoded(response), settings)) {
    if (event === "complete") return;
    if (event === "error") yield fatalEvent(data);
    if (event !== "next" && event !== "message") continue;
    const body = Buffer.from(data);
    if (body.length > settings.max_response_size) throw tooLarge(settings.name);
    if (body.length > 0) yield { body, isFatal: false };
  }
  throw new Error('The event stream ended with no "complete" event.');
}

function post(subscription: Subscription): Promise<Dispatcher.ResponseData> {
  const { origin, path, headers, body, signal } = subscription;
  // Not from the subgraph's pool, where a long stream would keep a connection from the queries.
  const client = new Client(origin, { headersTimeout: 0, bodyTimeout: 0 });
  signal.addEventListener("abort", () => void client.destroy());
  return client.request({
    method: "POST",
    path,
    body,
    headers: { ...headers, "content-type": "application/json", accept: "text/event-stream" },
  });
}

function decoded({ headers, body }: Dispatcher.ResponseData): Readable {
  const encoding = String(headers["content-encoding"] ?? "identity").toLowerCase();
  if (encoding === "identity") return body;
  // A fault on either side reaches the reader, through the decoder.
  return pipeline(body, encoding === "br" ? createBrotliDecompress() : createUnzip(), () => {});
}

async function whole(body: Readable, settings: SubgraphSettings): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > settings.max_response_size) throw tooLarge(settings.name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function* messagesIn(
  body: Readable,
  settings: SubgraphSettings,
): AsyncGenerator<EventSourceMessage> {
  const messages: EventSourceMessage[] = [];
  let isTooLarge = false;
  const parser = createParser({
    maxBufferSize: settings.max_response_size,
    onEvent: (message) => messages.push(message),
    onError: ({ type }) => (isTooLarge ||= type === "max-buffer-size-exceeded"),
  });
  const decoder = new TextDecoder();
  for await (const chunk of body as AsyncIterable<Buffer>) {
    parser.feed(decoder.decode(chunk, { stream: true }));
    yield* messages.splice(0);
    if (isTooLarge) throw tooLarge(settings.name);
  }
}
