import { type ClientOptions, WebSocket } from "ws";
import { jsonIn, stringifyJson } from "../../../common/json.js";
import { countIncoming } from "../../../server/websocket/count-incoming.js";
import { closedSocket, httpError, invalidResponse, tooLarge } from "../failures.js";
import { memberText } from "./member-text.js";
import type { Subscription } from "./subscription.js";

/** What a subscriber takes beyond its request, as measured. */
const CONNECTION_BYTES = 4 * 1024;
const KEEP_ALIVE_MS = 60_000;
const CLOSE_GRACE_MS = 1000;
const MOST_UNANSWERED_PINGS = 2;

/** What the two protocols call things. */
const WORDS = {
  subprotocol: "graphql-transport-ws",
  subscribe: "subscribe",
  next: "next",
  goodbyes: ['{"id":"1","type":"complete"}'],
};
const LEGACY_WORDS: typeof WORDS = {
  subprotocol: "graphql-ws",
  subscribe: "start",
  next: "data",
  goodbyes: ['{"id":"1","type":"stop"}', '{"type":"connection_terminate"}'],
};

/** Both WebSocket protocols. Their libraries' clients parse payloads, which would round numbers. */
export function eventsOverWebSocket(subscription: Subscription): void {
  const { settings, events, memory, fail } = subscription;
  const bytes = CONNECTION_BYTES + (subscription.route?.connectionBytes ?? 0);
  if (!memory.tryTake(bytes + subscription.body.length)) return;
  const words = settings.subscription_protocol === "legacy_websocket" ? LEGACY_WORDS : WORDS;
  const socket = connect(subscription, words);
  let isSubscribed = false;

  socket.on("message", (data) => {
    const text = String(data).trim();
    const type = jsonIn(memberText(text, "type")?.trim().slice(0, 100) ?? "");
    if (!text.startsWith("{") || !text.endsWith("}")) {
      fail(invalidResponse(settings.name, "a WebSocket message that is not a JSON object"));
    } else if (type === words.next) events.push(memberText(text, "payload") ?? "null");
    else if (type === "complete") events.complete();
    else if (type === "error" || type === "connection_error") {
      // The second is the older protocol's, which some servers send in the newer one too.
      const cause = memberText(text, "payload");
      // A server that refuses the connection with no cause may give one as it closes the socket.
      if (cause !== undefined || isSubscribed || type === "error") events.pushCause(cause ?? "");
    } else if (type === "ping") socket.send('{"type":"pong"}');
    else if (type === "connection_ack" && !isSubscribed) {
      isSubscribed = true;
      subscription.onOpen();
      socket.send(`{"id":"1","type":"${words.subscribe}","payload":${subscription.body}}`);
    }
  });
  socket.on("error", (error: NodeJS.ErrnoException) => {
    fail(error.code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH" ? tooLarge(settings.name) : error);
  });
  socket.on("close", (code, reason) => fail(closedSocket(settings, code, String(reason))));
}

function connect(subscription: Subscription, words: typeof WORDS): WebSocket {
  const { settings, origin, path, headers, initPayload, memory, closing, fail } = subscription;
  const socket = new WebSocket(origin.replace(/^http/, "ws") + path, words.subprotocol, {
    headers: Object.fromEntries(
      Object.entries(headers).filter(([, value]) => value !== undefined),
    ) as ClientOptions["headers"],
    maxPayload: settings.max_response_size,
    perMessageDeflate: false,
    createConnection: subscription.route?.createConnection as ClientOptions["createConnection"],
  });
  socket.once("upgrade", ({ socket: raw }) => {
    raw.setKeepAlive(true, KEEP_ALIVE_MS);
    socket.once("open", () => {
      subscription.events.source = socket;
      countIncoming(raw, socket, memory);
      socket.send(stringifyJson({ type: "connection_init", payload: initPayload }));
      if (settings.ping_interval > 0) keepPinging(socket, subscription);
    });
  });
  socket.once("unexpected-response", (_request, { statusCode = 0 }) => {
    fail(httpError(settings.name, statusCode));
  });
  closing.add(() => {
    if (socket.readyState === WebSocket.OPEN) for (const text of words.goodbyes) socket.send(text);
    if (socket.isPaused) socket.resume();
    socket.close(1000);
    setTimeout(() => socket.terminate(), CLOSE_GRACE_MS).unref();
  });
  return socket;
}

/** Load balancers cut a quiet connection, and only a ping shows that one is dead. */
function keepPinging(socket: WebSocket, { settings, closing, fail }: Subscription): void {
  let unanswered = 0;
  const heard = (): void => {
    unanswered = 0;
  };
  const timer = setInterval(() => {
    // The answers wait behind the events that are not being read.
    if (socket.isPaused) heard();
    if (unanswered++ < MOST_UNANSWERED_PINGS) socket.ping();
    else fail(new Error("The subgraph does not answer pings."));
  }, settings.ping_interval).unref();
  socket.on("pong", heard).on("message", heard);
  closing.add(() => clearInterval(timer));
}
