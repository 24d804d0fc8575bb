import type { Duplex } from "node:stream";
import { CloseCode } from "graphql-ws";
import { stringifyJson } from "../../common/json.js";
import { checkDepth } from "../check-depth.js";
import { parseRequestJson } from "../document/written-numbers.js";
import type { Host } from "../host.js";
import { parsedSize, valueSize } from "../memory/json-size.js";
import { Subaccount } from "../memory/memory-account.js";
import { overLimit } from "../over-limit.js";
import { badRequest } from "../read-params.js";
import { Refusal } from "../refusal.js";
import type { ConnectionParams, Peer } from "../service.js";
import { Admission } from "./admission.js";
import type { ClientSocket } from "./client-socket.js";
import type { ClientMessage, OperationId } from "./dialect.js";
import { Inbox } from "./inbox.js";
import { type Channel, WebSocketOperation } from "./websocket-operation.js";

const INIT_TIMEOUT_MS = 10_000;
const NORMAL_CLOSURE = 1000;
const GOING_AWAY = 1001;

/** One client's session on a socket: its `connection_init`, and then its operations. */
export class WebSocketConnection implements Channel {
  private readonly operations = new Map<OperationId, WebSocketOperation>();
  private readonly admission: Admission;
  /** What the message at hand takes, until an operation counts it. */
  private readonly messageMemory: Subaccount;
  private readonly inbox: Inbox;
  private initialised = false;
  /** Set once the socket is to close as soon as its queries and mutations are answered. */
  private closing: [code: number, reason: string] | undefined;

  constructor(
    private readonly host: Host,
    readonly socket: ClientSocket,
    private peer: Peer,
  ) {
    this.admission = new Admission(host, socket, () => this.shutDown());
    this.messageMemory = new Subaccount(socket.memory);
    this.inbox = new Inbox(host.largeInputs, socket, (data) => this.read(data));
  }

  open(raw: Duplex): void {
    const { socket, admission } = this;
    const initTimer = setTimeout(() => {
      if (this.initialised) return;
      socket.cutOff(CloseCode.ConnectionInitialisationTimeout, "Connection initialisation timeout");
    }, INIT_TIMEOUT_MS);
    admission.open();
    socket.ending.add(() => {
      clearTimeout(initTimer);
      for (const operation of this.operations.values()) operation.cancel();
    });
    socket.listen(
      raw,
      (data) => this.inbox.add(data),
      () => admission.close(),
    );
  }

  /** Once the credentials have expired, subscriptions end without a word, and then the socket. */
  closeIfExpired(): boolean {
    if (!this.admission.isExpired) return false;
    this.closing ??= [CloseCode.Forbidden, "The token has expired."];
    for (const operation of this.operations.values()) {
      if (operation.isSubscription) operation.cancel();
    }
    this.closeIfIdle();
    return true;
  }

  forget(id: OperationId): void {
    this.operations.delete(id);
    this.closeIfIdle();
  }

  /** Lets queries and mutations finish. Clients take the close as a cue to subscribe elsewhere. */
  private shutDown(): void {
    this.closing ??= [GOING_AWAY, "The server is shutting down"];
    this.closeIfIdle();
  }

  private closeIfIdle(): void {
    if (this.closing && this.operations.size === 0) this.socket.close(...this.closing);
  }

  private read(data: Buffer): void {
    const { socket, messageMemory } = this;
    if (socket.ending.cancelled || !socket.hasRoom(data.length)) return;
    try {
      messageMemory.take(parsedSize(data));
      const message = socket.dialect.read(parseRequestJson(data.toString()));
      const isEarly = !this.initialised && socket.dialect.isLenient && "id" in message;
      if (isEarly) this.inbox.putOff(data, this.host.limits);
      else this.dispatch(message, data.length);
    } catch (error) {
      const refusal = error instanceof Refusal ? error : badRequest("Invalid message received");
      socket.explain(refusal);
      socket.close(CloseCode.BadRequest, refusal.message);
    }
    messageMemory.resize(0);
  }

  private dispatch(message: ClientMessage, size: number): void {
    const { limits } = this.host;
    if (message.type === "subscribe") {
      this.subscribe(message.id, message.payload, size);
    } else if (size > limits.max_request_size) {
      throw overLimit("max_request_size", limits);
    } else if (message.type === "complete") {
      this.operations.get(message.id)?.cancel();
    } else if (message.type === "connection_init") {
      this.initialise(message.payload ?? undefined);
    } else if (message.type === "ping") {
      this.socket.send(stringifyJson({ type: "pong", payload: message.payload }));
    } else if (message.type === "connection_terminate") {
      this.socket.close(NORMAL_CLOSURE, "");
    }
  }

  private initialise(given: ConnectionParams | undefined): void {
    const { socket, host } = this;
    if (this.initialised) {
      socket.close(CloseCode.TooManyInitialisationRequests, "Too many initialisation requests");
      return;
    }
    checkDepth(given, host.limits);
    const { service } = host;
    const connectionParams =
      given && service.trimConnectionParams ? service.trimConnectionParams(given) : given;
    this.messageMemory.resize(0);
    socket.memory.take(valueSize(connectionParams));
    this.initialised = true;
    this.peer = { ...this.peer, connectionParams };
    if (service.onConnect) this.inbox.holdUntil(this.awaitAdmission());
    else this.acknowledge();
  }

  private async awaitAdmission(): Promise<void> {
    if (await this.admission.judge(this.peer, () => this.closeIfExpired())) this.acknowledge();
  }

  private acknowledge(): void {
    this.socket.send('{"type":"connection_ack"}');
    this.socket.startKeepAlive();
    this.inbox.readPutOff();
  }

  private subscribe(id: OperationId, payload: unknown, size: number): void {
    const { host, socket, messageMemory } = this;
    if (socket.dialect.isLenient) this.operations.get(id)?.cancel();
    if (!this.initialised) {
      socket.close(CloseCode.Unauthorized, "Unauthorized");
    } else if (this.operations.has(id)) {
      socket.close(CloseCode.SubscriberAlreadyExists, "Subscriber for this id already exists");
    } else if (!this.closeIfExpired() && !socket.ending.cancelled) {
      const operation = new WebSocketOperation(host, this, id, this.peer);
      if (size > host.limits.max_request_size) {
        operation.refuse(overLimit("max_request_size", host.limits));
      } else if (this.operations.size >= host.limits.max_operations_per_connection) {
        operation.refuse(overLimit("max_operations_per_connection", host.limits));
      } else {
        const parsedBytes = messageMemory.held;
        messageMemory.resize(0);
        this.operations.set(id, operation);
        operation.start(payload, parsedBytes);
      }
    }
  }
}
