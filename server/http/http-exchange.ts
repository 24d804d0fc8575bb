import type { IncomingMessage, ServerResponse } from "node:http";
import { type Host, refusalFor, type Submission } from "../host.js";
import type { Params } from "../read-params.js";
import { Refusal } from "../refusal.js";
import { requestId } from "../request-id.js";
import { headersSize, RequestInFlight } from "../request-in-flight.js";
import type { Caller, ClientRequest, Reply, SingleReply } from "../service.js";
import { DEFER_PARTS, EVENTS, type Framing } from "../streams/framing.js";
import { StreamPump } from "../streams/stream-pump.js";
import { httpDetails } from "./http-details.js";
import { httpParams } from "./http-params.js";
import { HttpResponder } from "./http-responder.js";
import { type Formats, GRAPHQL_JSON, negotiate } from "./negotiate.js";
import { onResponseClose } from "./on-response-close.js";

/** One GraphQL request over HTTP, from its headers until its socket is done with the reply. */
export class HttpExchange {
  private readonly caller: Caller;
  private readonly formats: Formats;
  private readonly responder: HttpResponder;
  private readonly flight: RequestInFlight;
  /** Whether the service has been given the request. */
  private isHandled = false;
  private working = true;
  private closed = false;
  private reply: SingleReply | undefined;

  constructor(
    private readonly host: Host,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    const { headers, socket } = request;
    const id = requestId(headers["x-request-id"]);
    this.formats = negotiate(headers.accept);
    const http = httpDetails(request, this.formats.json === GRAPHQL_JSON ? 400 : 200);
    this.caller = { id, headers, address: socket.remoteAddress, http };
    this.flight = new RequestInFlight(host, (refusal) => this.abort(refusal));
    this.responder = new HttpResponder(host, response, this.formats, id, this.flight.memory);
  }

  /** Never rejects. */
  async run(): Promise<void> {
    if (this.request.socket.destroyed) return;
    onResponseClose(this.response, () => this.onClose());
    try {
      this.admit();
      const read = httpParams(this.request, this.host, this.flight);
      const params: Submission = read instanceof Promise ? await read : read;
      const request = this.clientRequest(params);
      this.flight.cancellation.throwIfAborted();
      this.isHandled = true;
      const reply = await (params.handle?.(request) ?? this.host.service.handle(request));
      if (reply.kind === "single" && this.formats.json) this.send(reply);
      else this.stream(request, reply);
    } catch (failure) {
      this.flight.stopClock();
      this.fail(failure);
      this.flight.cancellation.cancel();
    }
    this.working = false;
    if (this.closed) this.finish();
  }

  private admit(): void {
    const { method, rawHeaders } = this.request;
    if (method !== "POST" && method !== "GET") {
      this.responder.headers.push(["allow", "GET, POST, OPTIONS"]);
      throw Refusal.of("METHOD_NOT_ALLOWED", "GraphQL is served over GET and POST.", 405);
    }
    const { json, subscription, defer } = this.formats;
    if (!json && !subscription && !defer) {
      const message = "Accept must allow application/graphql-response+json or application/json.";
      throw Refusal.of("NOT_ACCEPTABLE", message, 406);
    }
    this.host.features.checkCsrf?.(this.request.headers);
    this.flight.start(headersSize(rawHeaders));
  }

  private clientRequest(params: Params): ClientRequest {
    const { caller, flight } = this;
    return {
      id: caller.id,
      query: params.query,
      documentId: params.documentId,
      operationName: params.operationName,
      variables: params.variables,
      extensions: params.extensions,
      http: caller.http,
      headers: caller.headers,
      address: caller.address,
      connectionParams: undefined,
      allowsMutation: this.request.method === "POST",
      acceptsSubscription: this.formats.subscription !== undefined,
      acceptsDefer: this.formats.defer !== undefined,
      incrementalSpec: this.formats.defer?.incrementalSpec,
      cancellation: flight.cancellation,
      memory: flight.memory,
      inputMemory: flight.inputMemory,
      responseHeaders: this.responder.headers,
    };
  }

  private send(reply: SingleReply): void {
    this.reply = reply;
    this.flight.stopClock();
    if (!this.closed && !this.flight.cancellation.cancelled) this.responder.send(reply.body);
  }

  private stream(request: ClientRequest, reply: Reply): void {
    const pump = new StreamPump(this.host, request, reply);
    pump.admit();
    if (this.closed) return;
    const { flight } = this;
    void pump.run(this.responder.openStream(this.framingOf(reply))).then(() => flight.stopClock());
    if (reply.kind !== "subscription") return;
    // Subscriptions have a limit of their own, and no deadline.
    flight.stopClock();
    flight.leave();
  }

  private framingOf({ kind }: Reply): Framing {
    const { subscription, defer } = this.formats;
    if (kind === "defer") return defer ?? DEFER_PARTS;
    return subscription ?? (kind === "single" ? defer : undefined) ?? EVENTS;
  }

  private abort(refusal: Refusal): void {
    if (!this.response.headersSent) {
      this.fail(refusal);
      return;
    }
    this.host.shedding.note(refusal);
    // A stream can still be told. What is unsent can only be freed with the socket.
    if (this.flight.memory.eviction.cancelled && this.responder.hasUnsent) this.response.destroy();
  }

  private fail(failure: unknown): void {
    // Work that is cancelled may well reject, and nobody is left to tell.
    if (this.closed || this.flight.cancellation.reason) return;
    const refusal = refusalFor(failure, this.host, this.caller.id);
    this.host.shedding.note(refusal);
    try {
      this.responder.refuse(refusal);
    } catch (unsendable) {
      // Node rejected one of the service's headers, so the answer goes without them.
      if (this.responder.headers.length > 0 && !this.response.headersSent) {
        this.responder.headers.length = 0;
        this.response.statusMessage = "";
        this.fail(unsendable);
      } else {
        this.response.destroy();
      }
    }
    if (!this.isHandled) this.host.service.onRefused?.(refusal, this.caller);
  }

  private onClose(): void {
    this.closed = true;
    if (!this.response.writableEnded) this.flight.cancellation.cancel();
    if (!this.working) this.finish();
  }

  /** Both the service and the socket are done. */
  private finish(): void {
    this.reply?.release?.();
    this.flight.finish();
  }
}
