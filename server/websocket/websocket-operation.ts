import { type Host, refusalFor } from "../host.js";
import { readParams } from "../read-params.js";
import type { Refusal } from "../refusal.js";
import { requestId } from "../request-id.js";
import { RequestInFlight } from "../request-in-flight.js";
import type { ClientRequest, Peer } from "../service.js";
import type { SendBuffer } from "../streams/send-buffer.js";
import { type Payload, type Sink, StreamPump } from "../streams/stream-pump.js";
import { codeOf } from "../telemetry/outcome.js";
import { SHUTTING_DOWN } from "../traffic.js";
import type { ClientSocket } from "./client-socket.js";
import type { OperationId } from "./dialect.js";

/** An operation's view of its connection. */
export interface Channel {
  readonly socket: ClientSocket;
  /** The operation is over, and the client may use its id again. */
  forget(id: OperationId): void;
  /** Returns whether the connection's credentials have expired. */
  closeIfExpired(): boolean;
}

/** One query, mutation or subscription on a WebSocket. */
export class WebSocketOperation implements Sink {
  readonly buffer: SendBuffer;
  isSubscription = false;
  private readonly flight: RequestInFlight;
  private readonly requestId = requestId();
  private over = false;

  constructor(
    private readonly host: Host,
    private readonly channel: Channel,
    private readonly id: OperationId,
    private readonly peer: Peer,
  ) {
    this.buffer = channel.socket.buffer;
    this.flight = new RequestInFlight(host, (refusal) => this.end(refusal));
  }

  /** @param parsedBytes The memory that `payload` takes. */
  start(payload: unknown, parsedBytes: number): void {
    try {
      this.flight.start(2 * String(this.id).length);
      this.flight.inputMemory.take(parsedBytes);
      void this.run(this.clientRequest(payload));
    } catch (failure) {
      this.refuse(refusalFor(failure, this.host, this.requestId));
    }
  }

  /** Instead of running it. */
  refuse(refusal: Refusal): void {
    const { headers, address } = this.peer;
    this.end(refusal);
    this.flight.finish();
    this.host.service.onRefused?.(refusal, {
      id: this.requestId,
      headers,
      address,
      http: undefined,
    });
  }

  next(payload: Payload): void {
    if (!this.over) this.send(this.channel.socket.dialect.next, payload);
  }

  end(refusal: Refusal | undefined): void {
    if (this.over) return;
    // After an error, a client would not subscribe again on its next connection. Any other 401 may
    // come after a mutation has run, which must not be sent again.
    const isExpiry = refusal !== undefined && codeOf(refusal) === "TOKEN_EXPIRED";
    const isResumed = refusal === SHUTTING_DOWN || (isExpiry && this.channel.closeIfExpired());
    if (!refusal) this.send("complete");
    else if (!isResumed) this.sendError(refusal);
    this.stop();
  }

  /** The client has lost interest, or left. */
  cancel(): void {
    this.stop();
    this.flight.cancellation.cancel();
  }

  /** Never rejects. */
  private async run(request: ClientRequest): Promise<void> {
    const { flight, host } = this;
    try {
      const reply = await host.service.handle(request);
      const pump = new StreamPump(host, request, reply);
      pump.admit();
      if (reply.kind !== "defer") flight.stopClock();
      if (reply.kind === "subscription") this.becomeSubscription();
      await pump.run(this);
    } catch (failure) {
      if (!this.over) this.end(refusalFor(failure, host, this.requestId));
    }
    flight.finish();
  }

  /** Subscriptions have a limit of their own. */
  private becomeSubscription(): void {
    this.isSubscription = true;
    this.flight.leave();
    // Its source may never settle once it is closed.
    this.flight.cancellation.add(() => this.flight.finish());
    this.channel.closeIfExpired();
  }

  private stop(): void {
    if (this.over) return;
    this.over = true;
    this.channel.forget(this.id);
  }

  private clientRequest(payload: unknown): ClientRequest {
    const { peer, flight } = this;
    return {
      id: this.requestId,
      ...readParams(payload, this.host.limits),
      http: undefined,
      headers: peer.headers,
      address: peer.address,
      connectionParams: peer.connectionParams,
      allowsMutation: true,
      acceptsSubscription: true,
      acceptsDefer: true,
      cancellation: flight.cancellation,
      memory: flight.memory,
      inputMemory: flight.inputMemory,
      responseHeaders: [],
    };
  }

  private sendError(refusal: Refusal): void {
    this.host.shedding.note(refusal);
    for (const message of this.channel.socket.dialect.failure(refusal)) this.send(...message);
  }

  private send(type: string, payload?: Payload): void {
    const start = `{"id":${JSON.stringify(this.id)},"type":"${type}"`;
    const { socket } = this.channel;
    if (payload === undefined) socket.send(`${start}}`);
    else if (typeof payload === "string") socket.send(`${start},"payload":${payload}}`);
    else socket.send(`${start},"payload":`, payload, "}");
  }
}
