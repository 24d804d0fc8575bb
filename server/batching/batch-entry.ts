import { stringifyJson } from "../../common/json.js";
import { type Host, refusalFor } from "../host.js";
import { badRequest, readParams } from "../read-params.js";
import { RequestInFlight } from "../request-in-flight.js";
import type { ClientRequest, SingleReply } from "../service.js";

/** One operation of a batch. To the service and to the limits, it is a request like any other. */
export class BatchEntry {
  readonly responseHeaders: ClientRequest["responseHeaders"] = [];
  private readonly id: string;
  private readonly flight: RequestInFlight;
  /** Whether the service has been given the request. */
  private isHandled = false;
  private working: Promise<SingleReply | undefined> | undefined;
  /** Absent once there is an answer. */
  private resolve: ((answer: Uint8Array) => void) | undefined;

  constructor(
    private readonly host: Host,
    private readonly batch: ClientRequest,
    private readonly body: unknown,
    index: number,
  ) {
    this.id = `${batch.id}.${index}`;
    this.flight = new RequestInFlight(host, (refusal) => this.fail(refusal));
  }

  /** Its response or its refusal, as JSON, which lasts until `finish`. Never rejects. */
  answer(): Promise<Uint8Array> {
    return new Promise((resolve) => {
      this.resolve = resolve;
      this.working = this.work();
    });
  }

  /** Frees what it holds, as soon as the service is done with it too. */
  finish(): void {
    void this.working?.then((reply) => {
      reply?.release?.();
      this.flight.finish();
    });
  }

  private async work(): Promise<SingleReply | undefined> {
    const { host, batch, flight } = this;
    let reply: SingleReply | undefined;
    try {
      flight.start();
      batch.cancellation.add(() => flight.cancellation.cancel(batch.cancellation.reason));
      const request = this.request();
      this.isHandled = true;
      // The request accepts no stream.
      reply = (await host.service.handle(request)) as SingleReply;
      const { body } = reply;
      if (typeof body === "string") flight.memory.take(2 * body.length);
      this.settle(typeof body === "string" ? Buffer.from(body) : body);
    } catch (failure) {
      this.fail(failure);
      flight.cancellation.cancel();
    }
    return reply;
  }

  private request(): ClientRequest {
    const { host, flight } = this;
    if (Array.isArray(this.body)) throw badRequest("An entry of a batch cannot be a batch.");
    return {
      ...this.batch,
      ...readParams(this.body, host.limits),
      id: this.id,
      acceptsSubscription: false,
      acceptsDefer: false,
      cancellation: flight.cancellation,
      memory: flight.memory,
      inputMemory: flight.inputMemory,
      responseHeaders: this.responseHeaders,
    };
  }

  private fail(failure: unknown): void {
    const { host, batch, id } = this;
    if (!this.resolve) return;
    // Work that is cancelled may well reject, and nobody is left to tell.
    if (batch.cancellation.cancelled) {
      this.settle(Buffer.from("null"));
      return;
    }
    const refusal = refusalFor(failure, host, id);
    host.shedding.note(refusal);
    if (!this.isHandled) host.service.onRefused?.(refusal, { ...batch, id });
    this.settle(Buffer.from(stringifyJson({ errors: refusal.errors })));
  }

  private settle(answer: Uint8Array): void {
    if (!this.resolve) return;
    this.flight.stopClock();
    this.resolve(answer);
    this.resolve = undefined;
  }
}
