import type { ServerResponse } from "node:http";

/** How long a client may take nothing of a finished response before it loses its socket. */
const STALLED_MS = 30_000;
/** Node reports a write only when it is done, so progress shows only if writes are short. */
const SLICE_BYTES = 128 * 1024;

interface Write {
  readonly bytes: Uint8Array;
  readonly onSent: (() => void) | undefined;
}

export interface BodyWriter {
  write(bytes: Uint8Array, onSent?: () => void): void;
  end(last: Uint8Array | string): void;
}

/** Writes a response's body, and drops a client that stops taking it once it is finished. */
export class ResponseWriter implements BodyWriter {
  /** Set while a long write goes out slice by slice: what has to follow it. */
  private queue: Write[] | undefined;
  private isFinished = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly response: ServerResponse) {}

  write(bytes: Uint8Array, onSent?: () => void): void {
    if (this.queue) {
      this.queue.push({ bytes, onSent });
    } else if (bytes.length <= SLICE_BYTES) {
      this.send(bytes, onSent);
    } else {
      this.queue = [];
      this.writeSlices({ bytes, onSent }, 0);
    }
  }

  end(last: Uint8Array | string): void {
    const { response } = this;
    this.isFinished = true;
    if (!this.queue && last.length <= SLICE_BYTES) response.end(last);
    else this.write(typeof last === "string" ? Buffer.from(last) : last);
    if (!this.queue && response.writableLength === 0) return;
    // A pipelined response has no socket until those before it are sent.
    if (response.socket) this.watch();
    else response.once("socket", () => this.watch());
  }

  private writeSlices(write: Write, start: number): void {
    const end = start + SLICE_BYTES;
    this.send(write.bytes.subarray(start, end), () => {
      if (end < write.bytes.length) return this.writeSlices(write, end);
      write.onSent?.();
      const following = this.queue ?? [];
      this.queue = undefined;
      for (const { bytes, onSent } of following) this.write(bytes, onSent);
      if (this.isFinished && !this.queue) this.response.end();
    });
  }

  private send(bytes: Uint8Array, onSent: (() => void) | undefined): void {
    this.response.write(bytes, (error) => {
      // The socket has closed, and a body's memory may be another request's by now.
      if (error || this.response.destroyed) return;
      this.timer?.refresh();
      onSent?.();
    });
  }

  private watch(): void {
    const timer = setTimeout(() => this.response.destroy(), STALLED_MS).unref();
    this.response.once("close", () => clearTimeout(timer));
    this.timer = timer;
  }
}
