import { on, once } from "node:events";
import { WebSocket } from "ws";
import { isJsonObject, jsonIn } from "../../../../common/json.js";
import {
  ENDED_EARLY,
  type Events,
  StreamFault,
  StreamRefusal,
  type StreamRequest,
} from "./stream-request.js";

/** With this many events waiting, the socket is not read, so the rest wait at the service. */
const MOST_WAITING = 16;
const KEEP_ALIVE_MS = 60_000;

type Messages = AsyncIterator<unknown[]>;
type Message = Readonly<Record<string, unknown>>;

/**
 * The graphql-ws protocol. That library's client parses payloads, which would round numbers.
 * Undefined if the service takes no such socket.
 */
export async function overWebSocket(request: StreamRequest): Promise<Events | undefined> {
  const { url, headers, body, signal } = request;
  const socket = new WebSocket(url.href.replace(/^http/, "ws"), "graphql-transport-ws", {
    headers,
    maxPayload: request.maxEventSize,
    perMessageDeflate: false,
  });
  // Terminating a socket that nobody reads any more may emit one.
  socket.on("error", () => undefined);
  socket.once("upgrade", (response) => response.socket.setKeepAlive(true, KEEP_ALIVE_MS));
  signal.addEventListener("abort", () => socket.terminate());
  try {
    await once(socket, "open");
  } catch {
    return undefined;
  }

  const messages = on(socket, "message", { close: ["close"], highWaterMark: MOST_WAITING });
  // Servers look for credentials in either place.
  socket.send(JSON.stringify({ type: "connection_init", payload: headers }));
  const { type } = await nextMessage(socket, messages, "refused a subscription's connection");
  if (type !== "connection_ack") throw new StreamFault("refused a subscription's connection");
  socket.send(`{"id":"1","type":"subscribe","payload":${body}}`);
  return eventsOf(socket, messages);
}

async function* eventsOf(socket: WebSocket, messages: Messages): Events {
  for (;;) {
    const { type, payload } = await nextMessage(socket, messages, ENDED_EARLY);
    if (type === "complete") return;
    if (type === "error") throw new StreamRefusal({ errors: [payload].flat() });
    if (type === "next") yield payload;
  }
}

/** Answers pings on the way. */
async function nextMessage(
  socket: WebSocket,
  messages: Messages,
  ifClosed: string,
): Promise<Message> {
  for (;;) {
    const { done, value } = await messages.next();
    if (done) throw new StreamFault(ifClosed);
    const message = jsonIn(String(value[0]));
    if (!isJsonObject(message)) throw new StreamFault("sent a message that is not a JSON object");
    if (message.type === "ping") socket.send('{"type":"pong"}');
    else if (message.type !== "pong") return message;
  }
}
