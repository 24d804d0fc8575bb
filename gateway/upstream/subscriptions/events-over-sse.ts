import { pipeline, type Readable } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { createParser } from "eventsource-parser";
import { Client, type Dispatcher } from "undici";
import { Subaccount } from "../../../server/memory/memory-account.js";
import { httpError, invalidResponse, tooLarge } from "../failures.js";
import type { Subscription } from "./subscription.js";

/** What a subscriber takes beyond its request, as measured. */
const CONNECTION_BYTES = 6 * 1024;
const BYTES_PER_CHARACTER = 2;
/** gqlgen and others give this event no `data` line, and then the parser skips it. */
const COMPLETE_LINE = /[\r\n]event: ?complete[\r\n]/;
const TAIL_LENGTH = "\nevent: complete".length;

/** GraphQL over SSE, with a connection for each operation. */
export async function eventsOverSse(subscription: Subscription): Promise<void> {
  const { settings, memory, events } = subscription;
  memory.take(CONNECTION_BYTES + subscription.body.length);
  const response = await post(subscription);
  const { statusCode } = response;
  const type = String(response.headers["content-type"]).toLowerCase();
  if (type.includes("json")) {
    const json = await whole(decoded(response), subscription);
    if (statusCode >= 300 && !json.includes('"errors"')) throw httpError(settings.name, statusCode);
    events.push(json, true);
    return;
  }
  if (statusCode >= 300) throw httpError(settings.name, statusCode);
  if (!type.startsWith("text/event-stream")) {
    throw invalidResponse(settings.name, "something other than an event stream");
  }
  subscription.onOpen();
  readEvents(decoded(response), subscription);
}

function readEvents(body: Readable, { settings, memory, events, fail }: Subscription): void {
  const parser = createParser({
    maxBufferSize: settings.max_response_size,
    onEvent({ event = "next", data }) {
      if (Buffer.byteLength(data) > settings.max_response_size) fail(tooLarge(settings.name));
      else if (event === "complete") events.complete();
      else if (event === "error") events.pushCause(data);
      else if ((event === "next" || event === "message") && data !== "") events.push(data);
    },
    onError({ type }) {
      if (type === "max-buffer-size-exceeded") fail(tooLarge(settings.name));
    },
  });
  const decoder = new TextDecoder();
  /** What the parser holds of an event that has not ended. */
  const unfinished = new Subaccount(memory);
  let tail = "\n";
  events.source = body;
  body.on("data", (chunk: Buffer) => {
    try {
      const text = decoder.decode(chunk, { stream: true });
      unfinished.take(BYTES_PER_CHARACTER * text.length);
      parser.feed(text);
      const recent = tail + text;
      if (COMPLETE_LINE.test(recent)) events.complete();
      // Through a buffer, since a slice would keep the whole chunk alive.
      tail = Buffer.from(recent.slice(-TAIL_LENGTH)).toString();
      const end = Math.max(text.lastIndexOf("\n\n"), text.lastIndexOf("\n\r\n"));
      if (end !== -1) unfinished.resize(BYTES_PER_CHARACTER * (text.length - end));
    } catch (error) {
      fail(error);
    }
  });
  body.on("error", fail);
  body.on("end", () => fail(new Error('The event stream ended with no "complete" event.')));
}

function post(subscription: Subscription): Promise<Dispatcher.ResponseData> {
  const { origin, path, headers, body, closing } = subscription;
  // Not from the subgraph's pool, where a long stream would keep a connection from the queries.
  const client = new Client(origin, { headersTimeout: 0, bodyTimeout: 0 });
  closing.add(() => void client.destroy());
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

async function whole(body: Readable, { settings, memory }: Subscription): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > settings.max_response_size) throw tooLarge(settings.name);
    memory.take((1 + BYTES_PER_CHARACTER) * chunk.length);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
