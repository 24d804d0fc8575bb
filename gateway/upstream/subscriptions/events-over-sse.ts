import type { Readable } from "node:stream";
import { createParser } from "eventsource-parser";
import { Subaccount } from "../../../server/memory/memory-account.js";
import { httpError, invalidResponse, tooLarge } from "../failures.js";
import { BYTES_PER_CHARACTER, decoded, postSubscription, wholeText } from "./post-subscription.js";
import type { Subscription } from "./subscription.js";

/** What a subscriber takes beyond its request, as measured. */
const CONNECTION_BYTES = 6 * 1024;
/** gqlgen and others give this event no `data` line, and then the parser skips it. */
const COMPLETE_LINE = /[\r\n]event: ?complete[\r\n]/;
const TAIL_LENGTH = "\nevent: complete".length;

/** GraphQL over SSE, with a connection for each operation. */
export async function eventsOverSse(subscription: Subscription): Promise<void> {
  const { settings, memory, events } = subscription;
  memory.take(
    CONNECTION_BYTES + (subscription.route?.connectionBytes ?? 0) + subscription.body.length,
  );
  const response = await postSubscription(subscription, "text/event-stream");
  const { statusCode } = response;
  const type = String(response.headers["content-type"]).toLowerCase();
  if (type.includes("json")) {
    const json = await wholeText(response, subscription);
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
