import { on } from "node:events";
import { type ClientOptions, WebSocket } from "ws";
import { isJsonObject, stringifyJson } from "../../../common/json.js";
import { closedSocket, httpError, invalidResponse, tooLarge } from "../failures.js";
import { fatalEvent } from "./fatal-event.js";
import { memberText } from "./member-text.js";
import type { SubgraphEvent, Subscription } from "./subscription.js";

/** With this many messages waiting, the socket is not read. */
const MOST_WAITING = 16;
const KEEP_ALIVE_MS = 60_000;
const CLOSE_GRACE_MS = 1000;
const MOST_UNANSWERED_PINGS = 2;

/** The graphql-ws protocol. That library's client parses payloads, which would round numbers. */
export async function* eventsOverWebSocket(
  subscription: Subscription,
): AsyncGenerator<SubgraphEvent> {
  const { settings, signal } = subscription;
  const socket = connect(subscription);
  let isSubscribed = false;
  let closed = { code: 0, reason: "" };
  socket.once("close", (code, reason) => (closed = { code, reason: String(reason) }));

  const options = { signal, close: ["close"], highWaterMark: MOST_WAITING };
  try {
    for await (const [data] of on(socket, "message", options)) {
      const text = String(data);
      const type = typeOf(text, settings.name);
      if (type === "complete") return;
      if (type === "next")
        yield { body: Buffer.from(memberText(text, "payload") ?? "null"), isFatal: false };
      // The second is the older protocol's, which some servers send in this one too.
      else if (type === "error" || type === "connection_error")
        yield fatalEvent(memberText(text, "payload") ?? "");
      else if (type === "ping") socket.send('{"type":"pong"}');
      else if (type === "connection_ack" && !isSubscribed) {
        isSubscribed = true;
        subscription.onOpen();
        socket.send(`{"id":"1","type":"subscribe","payload":${subscription.body}}`);
      }
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH" ? tooLarge(settings.name) : error;
  }
  throw closedSocket(settings, closed.code, closed.reason);
}

function connect(subscription: Subscription): WebSocket {
  const { settings, origin, path, headers, initPayload, signal } = subscription;
  const socket = new WebSocket(origin.replace(/^http/, "ws") + path, "graphql-transport-ws", {
    headers: Object.fromEntries(
      Object.entries(headers).filter(([, value]) => value !== undefined),
    ) as ClientOptions["headers"],
    maxPayload: settings.max_response_size,
    perMessageDeflate: false,
  });
  // Closing a socket that is still connecting raises an error, after its reader has gone.
  socket.on("error", () => {});
  socket.once("upgrade", (response) => response.socket.setKeepAlive(true, KEEP_ALIVE_MS));
  socket.once("open", () => {
    socket.send(stringifyJson({ type: "connection_init", payload: initPayload }));
    if (settings.ping_interval > 0) keepPinging(socket, settings.ping_interval);
  });
  socket.once("unexpected-response", (_request, { statusCode = 0 }) => {
    socket.emit("error", httpError(settings.name, statusCode));
  });
  signal.addEventListener("abort", () => {
    if (socket.readyState === WebSocket.OPEN) socket.send('{"id":"1","type":"complete"}');
    socket.resume();
    socket.close(1000);
    setTimeout(() => socket.terminate(), CLOSE_GRACE_MS).unref();
  });
  return socket;
}

function typeOf(text: string, subgraph: string): unknown {
  try {
    const message: unknown = JSON.parse(text);
    if (isJsonObject(message)) return message.type;
    throw new Error("The message is not an object.");
  } catch {
    throw invalidResponse(subgraph, "a WebSocket message that is not a JSON object");
  }
}

/** Load balancers cut a quiet connection, and only a ping shows that one is dead. */
function keepPinging(socket: WebSocket, interval: number): void {
  let unanswered = 0;
  const heard = (): void => {
    unanswered = 0;
  };
  const timer = setInterval(() => {
    // The answers wait behind the events that are not being read.
    if (socket.isPaused) heard();
    if (unanswered++ < MOST_UNANSWERED_PINGS) socket.ping();
    else socket.emit("error", new Error("The subgraph does not answer pings."));
  }, interval).unref();
  socket.on("pong", heard).on("message", heard);
  socket.once("close", () => clearInterval(timer));
}
