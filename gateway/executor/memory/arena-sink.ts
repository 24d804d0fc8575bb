import type { BodySink } from "../send-fetch.js";
import type { Arena } from "./arena.js";

/** Receives a response's body in the arena, where it is scanned, so that no chunk has to be kept. */
export class ArenaSink implements BodySink {
  private start = 0;
  private end = 0;
  /** The end of the room that is set aside, which has one byte more for the zero after a text. */
  private limit = 0;

  constructor(private readonly owner: { readonly arena: Arena; readonly isClosed: boolean }) {}

  begin(expected: number): void {
    const { arena, isClosed } = this.owner;
    if (isClosed) return;
    this.start = arena.allocateBytes(expected + 1);
    this.end = this.start;
    this.limit = arena.usedBytes;
  }

  write(chunk: Uint8Array): boolean {
    const { arena, isClosed } = this.owner;
    // A fetch may outlive an execution that broke off, whose arena is no longer counted.
    if (isClosed) return true;
    const end = this.end + chunk.length;
    if (end >= this.limit) {
      // Only the last text in the arena can grow.
      if (this.limit !== arena.usedBytes) return false;
      // As much again keeps the moves few, and is room for the answer.
      if (end >= arena.capacity) arena.reserve(end + (end - this.start), this.end);
      arena.allocateBytes(end + 1 - this.limit);
      this.limit = arena.usedBytes;
    }
    arena.bytes.set(chunk, this.end);
    this.end = end;
    return true;
  }

  finish(): Uint8Array {
    const { arena, isClosed } = this.owner;
    if (isClosed) return new Uint8Array();
    arena.bytes[this.end] = 0;
    return arena.bytes.subarray(this.start, this.end);
  }
}
