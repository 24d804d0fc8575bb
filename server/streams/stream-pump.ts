import { setImmediate, setTimeout } from "node:timers/promises";
import { type Host, refusalFor } from "../host.js";
import { overLimit } from "../over-limit.js";
import type { Refusal } from "../refusal.js";
import type { ClientRequest, Reply } from "../service.js";
import { SHUTTING_DOWN } from "../traffic.js";
import type { SendBuffer } from "./send-buffer.js";

export type Payload = Uint8Array | string;

/** The transport's end of a stream. */
export interface Sink {
  readonly buffer: SendBuffer;
  /** It copies what it needs of the payload before it returns. */
  next(payload: Payload): void;
  /** Called once, unless the client leaves first. */
  end(refusal: Refusal | undefined): void;
}

const PAYLOADS_PER_TURN = 64;
const POLL_MS = 10;
/** A client whose buffer is full has a second to make room, so that it survives a burst. */
const SHORT_WAIT = 1000 / POLL_MS;
/** An answer is no stream that could run away, so a slow line may take its time over it. */
const LONG_WAIT = 30_000 / POLL_MS;
/** A string is held as it is, and again inside its frame. */
const BYTES_PER_CHARACTER = 2;

/** Moves a reply's payloads to a client, until either of them or the server ends it. */
export class StreamPump {
  private ended = false;
  private sink: Sink | undefined;

  constructor(
    private readonly host: Host,
    private readonly request: ClientRequest,
    private readonly reply: Reply,
  ) {}

  /** Throws a `Refusal`, and ends the source, if there is no room for another subscription. */
  admit(): void {
    const { traffic } = this.host;
    const { cancellation } = this.request;
    try {
      cancellation.throwIfAborted();
      if (this.reply.kind === "subscription") traffic.add(traffic.subscriptions, this);
    } catch (refusal) {
      this.stop(refusal);
      throw refusal;
    }
    cancellation.add(() => (cancellation.reason ? this.end(cancellation.reason) : this.stop()));
  }

  /** Never rejects. */
  async run(sink: Sink): Promise<void> {
    const { reply } = this;
    this.sink = sink;
    try {
      if (reply.kind === "single") await this.send(sink, reply.body);
      else await this.sendAll(sink, reply.payloads);
      this.end(undefined);
    } catch (failure) {
      if (!this.ended) this.end(refusalFor(failure, this.host, this.request.id));
    }
  }

  shutDown(): void {
    this.end(SHUTTING_DOWN);
  }

  private async sendAll(sink: Sink, payloads: AsyncIterator<string>): Promise<void> {
    const send = async (next: IteratorResult<string>): Promise<boolean> => {
      if (!next.done) await this.send(sink, next.value);
      return !next.done;
    };
    // No variable holds a payload, or a quiet stream would keep its last one.
    for (let count = 1; !this.ended && (await payloads.next().then(send)); count++) {
      // A source that is always ready would otherwise starve every socket.
      if (count % PAYLOADS_PER_TURN === 0) await setImmediate();
    }
  }

  private async send(sink: Sink, payload: Payload): Promise<void> {
    const { memory } = this.request;
    const size = typeof payload === "string" ? BYTES_PER_CHARACTER * payload.length : 0;
    memory.take(size);
    if (this.isFull(sink)) await this.waitForRoom(sink, payload.length);
    if (!this.ended) sink.next(payload);
    memory.give(size);
  }

  private isFull({ buffer }: Sink): boolean {
    return buffer.unsent > this.host.limits.max_stream_buffer;
  }

  private async waitForRoom(sink: Sink, size: number): Promise<void> {
    const { limits } = this.host;
    const { buffer } = sink;
    const isEvent = this.reply.kind === "subscription";
    // Behind a buffer's worth of other answers, one waits only for a client that is reading.
    const isCrowded = buffer.waiting > limits.max_stream_buffer;
    let last = isEvent || isCrowded ? SHORT_WAIT : LONG_WAIT;
    buffer.waiting += size;
    try {
      for (let poll = 0; !this.ended && this.isFull(sink); poll++) {
        if (poll >= last) throw overLimit("max_stream_buffer", limits);
        const { taken } = buffer;
        await setTimeout(POLL_MS);
        if (!isEvent && buffer.taken > taken) last = Math.max(last, poll + SHORT_WAIT);
      }
    } finally {
      buffer.waiting -= size;
    }
  }

  private end(refusal: Refusal | undefined): void {
    if (this.ended) return;
    this.stop(refusal);
    this.sink?.end(refusal);
  }

  private stop(refusal?: unknown): void {
    if (this.ended) return;
    this.ended = true;
    this.host.traffic.remove(this.host.traffic.subscriptions, this);
    void this.closeSource(refusal);
  }

  private async closeSource(refusal: unknown): Promise<void> {
    const { reply } = this;
    try {
      if (reply.kind === "single") reply.release?.();
      else await reply.payloads.return?.(refusal);
    } catch (err) {
      this.host.logger.warn({ err, requestId: this.request.id }, "A stream did not end cleanly");
    }
  }
}
