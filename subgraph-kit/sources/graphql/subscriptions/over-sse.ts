import { createParser, type EventSourceMessage } from "eventsource-parser";
import { Client } from "undici";
import { jsonIn } from "../../../../common/json.js";
import { TOO_LARGE } from "../../services/connection.js";
import {
  ENDED_EARLY,
  type Events,
  StreamFault,
  StreamRefusal,
  type StreamRequest,
} from "./stream-request.js";

type Body = AsyncIterable<Buffer>;

/** gqlgen and others give this event no `data` line, and then the parser skips it. */
const ENDS_COMPLETE = /(^|[\r\n])event: ?complete\s*$/;

/** GraphQL over SSE, with a connection for the one operation. */
export async function overSse(request: StreamRequest): Promise<Events> {
  const { url, headers, body, maxEventSize, signal } = request;
  signal.throwIfAborted();
  // Not from the service's pool, where a long stream would keep a connection from the queries.
  const client = new Client(url.origin, { headersTimeout: 0, bodyTimeout: 0 });
  signal.addEventListener("abort", () => void client.destroy());
  const response = await client.request({
    method: "POST",
    path: url.pathname + url.search,
    headers: { ...headers, "content-type": "application/json", accept: "text/event-stream" },
    body,
  });
  // Closing a stream that nobody has started to read emits one.
  response.body.on("error", () => undefined);
  const type = String(response.headers["content-type"]).toLowerCase();
  if (type.startsWith("text/event-stream")) return eventsIn(response.body, maxEventSize);
  throw new StreamRefusal(jsonIn(await textOf(response.body, maxEventSize)));
}

async function* eventsIn(body: Body, maxEventSize: number): Events {
  const parsed: EventSourceMessage[] = [];
  const parser = createParser({
    maxBufferSize: maxEventSize,
    onEvent: (event) => parsed.push(event),
    onError({ type }) {
      if (type === "max-buffer-size-exceeded") throw new StreamFault(TOO_LARGE);
    },
  });
  const decoder = new TextDecoder();
  let tail = "";
  for await (const chunk of body) {
    const text = decoder.decode(chunk, { stream: true });
    parser.feed(text);
    for (const { event = "next", data } of parsed.splice(0)) {
      if (Buffer.byteLength(data) > maxEventSize) throw new StreamFault(TOO_LARGE);
      if (event === "complete") return;
      if (event === "error") throw new StreamRefusal({ errors: [jsonIn(data)].flat() });
      if ((event === "next" || event === "message") && data !== "") yield jsonIn(data);
    }
    tail = (tail + text).slice(-32);
    if (ENDS_COMPLETE.test(tail)) return;
  }
  throw new StreamFault(ENDED_EARLY);
}

async function textOf(body: Body, maxSize: number): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxSize) throw new StreamFault(TOO_LARGE);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
