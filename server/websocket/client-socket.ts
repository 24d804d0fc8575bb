import type { Duplex } from "node:stream";
import type { WebSocket } from "ws";
import { Cancellation } from "../cancellation.js";
import type { Host } from "../host.js";
import type { MemoryAccount } from "../memory/memory-account.js";
import { overLimit } from "../over-limit.js";
import type { Refusal } from "../refusal.js";
import { SendBuffer } from "../streams/send-buffer.js";
import { countIncoming } from "./count-incoming.js";
import type { Dialect } from "./dialect.js";

const PING_INTERVAL_MS = 15_000;
/** How long a client that is cut off has to take the close frame. */
const CLOSE_GRACE_MS = 500;
/** The older protocol's client connects again after 30 seconds without one. */
const KEEP_ALIVE_MS = 10_000;
const POLICY_VIOLATION = 1008;
const TRY_AGAIN_LATER = 1013;
const LONGEST_CLOSE_REASON = 123;
/** About what an error, or a queued frame, takes. */
const ANSWER_OVERHEAD = 256;

/** One client's WebSocket, whatever is spoken on it: kept alive, and bounded in both directions. */
export class ClientSocket {
  readonly memory: MemoryAccount;
  readonly buffer: SendBuffer;
  /** Fires when either side starts to close it. */
  readonly ending = new Cancellation();
  private heardFrom = true;
  private askedWhileFull = 0;

  constructor(
    private readonly host: Host,
    private readonly socket: WebSocket,
    readonly dialect: Dialect,
  ) {
    this.memory = host.memory.open();
    this.buffer = new SendBuffer(this.memory);
  }

  listen(raw: Duplex, onMessage: (data: Buffer) => void, onClosed: () => void): void {
    const { socket, memory, host } = this;
    const pings = setInterval(() => this.ping(), PING_INTERVAL_MS);
    memory.eviction.add(() => this.refuse(host.memory.refusal));
    countIncoming(raw, socket, memory);
    socket.on("error", (err) => host.logger.debug({ err }, "A WebSocket failed"));
    socket.on("message", (data: Buffer) => {
      if (socket.readyState !== socket.OPEN) return;
      this.heardFrom = true;
      onMessage(data);
    });
    socket.on("ping", (data) => {
      const onSent = this.hasRoom(data.length) && this.buffer.add(data.length);
      if (onSent) socket.pong(Buffer.from(data), false, onSent);
    });
    socket.on("pong", () => {
      this.heardFrom = true;
    });
    socket.on("close", () => {
      clearInterval(pings);
      this.ending.cancel();
      memory.close();
      onClosed();
    });
  }

  /** One text message. It keeps no buffer among the parts. */
  send(first: string, ...rest: (Uint8Array | string)[]): void {
    if (this.ending.cancelled) return;
    const start = Buffer.from(first);
    const parts = [
      start,
      ...rest.map((part) => (typeof part === "string" ? Buffer.from(part) : part)),
    ];
    const onSent = this.buffer.add(parts.reduce((size, { length }) => size + length, 0));
    if (!onSent) return;
    const message = rest.length === 0 ? start : Buffer.concat(parts);
    this.socket.send(message, { binary: false }, onSent);
  }

  /** From now on, sends the dialect's own keep-alive message, if it has one. */
  startKeepAlive(): void {
    const { keepAlive } = this.dialect;
    if (!keepAlive) return;
    this.send(keepAlive);
    const timer = setInterval(() => this.send(keepAlive), KEEP_ALIVE_MS);
    this.ending.add(() => clearInterval(timer));
  }

  /** Says why it is about to be closed, if the dialect has a message for that. */
  explain(refusal: Refusal): void {
    const message = this.dialect.connectionError?.(refusal);
    if (message) this.send(message);
  }

  /** Leaves further messages with the client until `work` is done. */
  async pauseFor(work: Promise<void>): Promise<void> {
    this.socket.pause();
    await work;
    this.socket.resume();
  }

  /** After what has been sent. */
  close(code: number, reason: string): void {
    this.socket.close(code, reason.slice(0, LONGEST_CLOSE_REASON));
    this.ending.cancel();
  }

  /** Closes it, and does not wait long for a client that ignores that. */
  cutOff(code: number, reason: string): void {
    this.close(code, reason);
    setTimeout(() => this.socket.terminate(), CLOSE_GRACE_MS).unref();
  }

  /** The server has no room for it, or cannot serve it now. Clients try again. */
  refuse(refusal: Refusal): void {
    const [error] = refusal.errors;
    this.host.shedding.note(refusal);
    this.cutOff(TRY_AGAIN_LATER, `${error?.extensions?.code}: ${error?.message}`);
  }

  private ping(): void {
    if (!this.heardFrom && !this.socket.isPaused) this.socket.terminate();
    else this.socket.ping();
    this.heardFrom = false;
  }

  /** Every message may get an answer, so a client that keeps asking without reading is cut off. */
  hasRoom(size: number): boolean {
    const { limits } = this.host;
    const full = this.buffer.unsent > limits.max_stream_buffer;
    this.askedWhileFull = full ? this.askedWhileFull + size + ANSWER_OVERHEAD : 0;
    if (this.askedWhileFull <= limits.max_stream_buffer) return true;
    this.close(POLICY_VIOLATION, overLimit("max_stream_buffer", limits).message);
    return false;
  }
}
