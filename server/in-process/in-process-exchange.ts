import type { IncomingHttpHeaders } from "node:http";
import { stringifyJson } from "../../common/json.js";
import { type Host, refusalFor } from "../host.js";
import { overLimit } from "../over-limit.js";
import { readJson, readParams } from "../read-params.js";
import type { Refusal } from "../refusal.js";
import { requestId } from "../request-id.js";
import { RequestInFlight } from "../request-in-flight.js";
import type { ClientRequest, ConnectionParams, HttpDetails, Reply } from "../service.js";
import { SendBuffer } from "../streams/send-buffer.js";
import { type Sink, StreamPump } from "../streams/stream-pump.js";
import { InProcessResponse } from "./in-process-response.js";

export interface InProcessRequest {
  /** `{"query":…,"variables":…}` in UTF-8. */
  readonly body: Buffer;
  /** The service may keep and change them. */
  readonly headers: IncomingHttpHeaders;
  readonly connectionParams?: ConnectionParams | undefined;
  /** Has the files that belong in the parsed body. */
  readonly form?: { attachTo(operations: unknown): void } | undefined;
}

/** The caller's end. One of its methods is called once, unless the caller cancels first. */
export interface Receiver {
  /** A whole answer, or a refusal. */
  onResponse(response: InProcessResponse): void;
  /** Without it, a subscription is refused. */
  onStream?(buffer: SendBuffer): Sink;
}

/** Logs and spans describe the request as the POST that it stands in for. */
const AS_HTTP: HttpDetails = { method: "POST", url: "/", version: "local", refusalStatus: 400 };

/** One GraphQL request from this process. It gets the answer and the status that HTTP would give. */
export class InProcessExchange {
  private readonly flight: RequestInFlight;
  private readonly responseHeaders: [name: string, value: string][] = [];
  private id = "";
  /** Gone once it has been told, or has left. */
  private receiver: Receiver | undefined;

  constructor(
    private readonly host: Host,
    receiver: Receiver,
  ) {
    this.receiver = receiver;
    this.flight = new RequestInFlight(host, (refusal) => this.refuse(refusal));
  }

  /** Never rejects. */
  async run(sent: InProcessRequest): Promise<void> {
    const { flight, host } = this;
    const { headers } = sent;
    this.id = requestId(headers["x-request-id"]);
    let request: ClientRequest | undefined;
    try {
      flight.start();
      request = this.read(sent);
      const reply = await host.service.handle(request);
      if (reply.kind !== "single") {
        void this.stream(request, reply);
        return;
      }
      // A body that has to be released is the service's own memory.
      const { body, release } = reply;
      this.respond(200, typeof body === "string" || release ? Buffer.from(body) : body);
      reply.release?.();
    } catch (failure) {
      const refusal = this.refuse(failure);
      const caller = { id: this.id, headers, address: undefined, http: AS_HTTP };
      if (refusal && !request) host.service.onRefused?.(refusal, caller);
      flight.cancellation.cancel();
    }
    flight.finish();
  }

  /** The caller has left, as one that closes its socket has. */
  cancel(): void {
    this.receiver = undefined;
    this.flight.cancellation.cancel();
  }

  private read({ body, headers, connectionParams, form }: InProcessRequest): ClientRequest {
    const { limits } = this.host;
    const { cancellation, memory, inputMemory } = this.flight;
    if (body.length > limits.max_request_size) throw overLimit("max_request_size", limits);
    const params = readParams(readJson(body, "The body", inputMemory), limits);
    form?.attachTo(params);
    return {
      id: this.id,
      query: params.query,
      documentId: params.documentId,
      operationName: params.operationName,
      variables: params.variables,
      extensions: params.extensions,
      http: AS_HTTP,
      headers,
      address: undefined,
      connectionParams,
      allowsMutation: true,
      acceptsSubscription: this.receiver?.onStream !== undefined,
      acceptsDefer: false,
      cancellation,
      memory,
      inputMemory,
      responseHeaders: this.responseHeaders,
    };
  }

  private async stream(request: ClientRequest, reply: Reply): Promise<void> {
    const { flight } = this;
    try {
      const pump = new StreamPump(this.host, request, reply);
      pump.admit();
      // Subscriptions have a limit of their own, and no deadline.
      flight.stopClock();
      flight.leave();
      // Its source may never settle once it is closed.
      flight.cancellation.add(() => flight.finish());
      const sink = this.receiver?.onStream?.(new SendBuffer(flight.memory));
      this.receiver = undefined;
      if (sink) await pump.run(sink);
    } catch (failure) {
      this.refuse(failure);
    }
    flight.cancellation.cancel();
    flight.finish();
  }

  /** Nothing, if nobody is left to tell. Work that is cancelled may well reject. */
  private refuse(failure: unknown): Refusal | undefined {
    if (!this.receiver) return undefined;
    const refusal = refusalFor(failure, this.host, this.id);
    const { errors, status = AS_HTTP.refusalStatus } = refusal;
    this.host.shedding.note(refusal);
    const hasRetryAfter = this.responseHeaders.some(([name]) => /^retry-after$/i.test(name));
    if (status === 503 && !hasRetryAfter) this.responseHeaders.push(["retry-after", "1"]);
    this.respond(status, Buffer.from(stringifyJson({ errors })));
    return refusal;
  }

  private respond(status: number, body: Uint8Array): void {
    const { receiver } = this;
    this.receiver = undefined;
    receiver?.onResponse(new InProcessResponse(status, body, this.id, this.responseHeaders));
  }
}
