import {
  CloseCode,
  GRAPHQL_TRANSPORT_WS_PROTOCOL,
  type Message,
  MessageType,
  type SubscribeMessage,
  validateMessage,
} from "graphql-ws";
import type { WebSocket } from "ws";
import { isJsonObject, stringifyJson } from "../../common/json.js";
import { checkDepth } from "../check-depth.js";
import { parseRequestJson } from "../document/written-numbers.js";
import type { Host } from "../host.js";
import { overLimit } from "../over-limit.js";
import { Refusal } from "../refusal.js";
import { type Channel, type Peer, WebSocketOperation } from "./websocket-operation.js";

const INIT_TIMEOUT_MS = 10_000;
const PING_INTERVAL_MS = 15_000;
const GOING_AWAY = 1001;
const POLICY_VIOLATION = 1008;
const LONGEST_CLOSE_REASON = 123;
/** About what an error, or a queued frame, takes. */
const ANSWER_OVERHEAD = 256;

/**
 * One client's socket, speaking graphql-transport-ws. The `graphql-ws` library checks the messages.
 * Its server is not used, because that parses and prints every payload, which loses digits, and
 * cannot cancel a query that is still running.
 */
export class WebSocketConnection implements Channel {
  private readonly operations = new Map<string, WebSocketOperation>();
  private initialised = false;
  private heardFrom = true;
  private closing = false;
  private askedWhileFull = 0;

  constructor(
    private readonly host: Host,
    private readonly socket: WebSocket,
    private peer: Peer,
  ) {}

  open(): void {
    const { socket } = this;
    const { traffic, logger } = this.host;
    traffic.sockets.add(this);
    const pings = setInterval(() => this.ping(), PING_INTERVAL_MS);
    const initTimer = setTimeout(() => {
      if (this.initialised) return;
      socket.close(CloseCode.ConnectionInitialisationTimeout, "Connection initialisation timeout");
    }, INIT_TIMEOUT_MS);
    socket.on("error", (err) => logger.debug({ err }, "A WebSocket failed"));
    socket.on("message", (data: Buffer) => this.receive(data));
    socket.on("ping", (data) => this.hasRoom(data.length) && socket.pong(data));
    socket.on("pong", () => {
      this.heardFrom = true;
    });
    socket.on("close", () => {
      clearInterval(pings);
      clearTimeout(initTimer);
      this.cancelAll();
      traffic.remove(traffic.sockets, this);
    });
    if (socket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL) {
      socket.close(CloseCode.SubprotocolNotAcceptable, "Subprotocol not acceptable");
    }
  }

  /** Lets queries and mutations finish. Clients take the close as a cue to subscribe elsewhere. */
  shutDown(): void {
    this.closing = true;
    if (this.operations.size === 0) this.socket.close(GOING_AWAY, "The server is shutting down");
  }

  backlog(): number {
    return this.socket.bufferedAmount;
  }

  send(message: string): void {
    // As bytes, since the length of a queued string is counted in characters.
    this.socket.send(Buffer.from(message), { binary: false });
  }

  forget(id: string): void {
    this.operations.delete(id);
    if (this.closing) this.shutDown();
  }

  private ping(): void {
    if (!this.heardFrom) this.socket.terminate();
    else this.socket.ping();
    this.heardFrom = false;
  }

  private receive(data: Buffer): void {
    if (this.socket.readyState !== this.socket.OPEN || !this.hasRoom(data.length)) return;
    this.heardFrom = true;
    try {
      this.dispatch(readMessage(data), data.length);
    } catch (error) {
      // Keeping long numbers takes a recursive pass, which deep nesting overflows.
      const cause = error instanceof RangeError ? overLimit("max_depth", this.host.limits) : error;
      const reason = cause instanceof Refusal ? cause.message : "Invalid message received";
      this.close(CloseCode.BadRequest, reason);
    }
  }

  private dispatch(message: Message, size: number): void {
    const { limits } = this.host;
    if (message.type === MessageType.Subscribe) {
      this.subscribe(message, size);
    } else if (size > limits.max_request_size) {
      throw overLimit("max_request_size", limits);
    } else if (message.type === MessageType.Complete) {
      this.operations.get(message.id)?.cancel();
    } else if (message.type === MessageType.ConnectionInit) {
      this.initialise(message.payload ?? undefined);
    } else if (message.type === MessageType.Ping) {
      this.send(stringifyJson({ type: MessageType.Pong, payload: message.payload }));
    } else if (message.type !== MessageType.Pong) {
      throw new Error("Only a server sends this type of message.");
    }
  }

  private initialise(connectionParams: Peer["connectionParams"]): void {
    if (this.initialised) {
      this.close(CloseCode.TooManyInitialisationRequests, "Too many initialisation requests");
      return;
    }
    checkDepth(connectionParams, this.host.limits);
    this.initialised = true;
    this.peer = { ...this.peer, connectionParams };
    this.send(stringifyJson({ type: MessageType.ConnectionAck }));
  }

  private subscribe({ id, payload }: SubscribeMessage, size: number): void {
    if (!this.initialised) {
      this.close(CloseCode.Unauthorized, "Unauthorized");
    } else if (this.operations.has(id)) {
      this.close(CloseCode.SubscriberAlreadyExists, "Subscriber for this id already exists");
    } else {
      const { limits } = this.host;
      const operation = new WebSocketOperation(this.host, this, id);
      if (size > limits.max_request_size) {
        operation.end(overLimit("max_request_size", limits));
      } else if (this.operations.size >= limits.max_operations_per_connection) {
        operation.end(overLimit("max_operations_per_connection", limits));
      } else {
        this.operations.set(id, operation);
        void operation.run(payload, this.peer);
      }
    }
  }

  /** Every message may get an answer, so a client that keeps asking without reading is cut off. */
  private hasRoom(size: number): boolean {
    const { limits } = this.host;
    const full = this.backlog() > limits.max_stream_buffer;
    this.askedWhileFull = full ? this.askedWhileFull + size + ANSWER_OVERHEAD : 0;
    if (this.askedWhileFull <= limits.max_stream_buffer) return true;
    this.close(POLICY_VIOLATION, overLimit("max_stream_buffer", limits).message);
    return false;
  }

  private close(code: number, reason: string): void {
    this.socket.close(code, reason.slice(0, LONGEST_CLOSE_REASON));
    this.cancelAll();
  }

  private cancelAll(): void {
    for (const operation of this.operations.values()) operation.cancel();
  }
}

function readMessage(data: Buffer): Message {
  const message = parseRequestJson(data.toString());
  // The protocol demands a query, which a request for a persisted document does not have.
  if (isJsonObject(message) && message.type === "subscribe" && isJsonObject(message.payload)) {
    message.payload.query ??= "";
  }
  return validateMessage(message);
}
