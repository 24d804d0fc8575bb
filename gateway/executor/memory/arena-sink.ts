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
    this.start = this.end;
    if (!this.owner.isClosed) this.makeRoom(expected);
  }

  write(chunk: Uint8Array): void {
    // A fetch may outlive an execution that broke off, whose arena is no longer counted.
    if (this.owner.isClosed) return;
    const size = this.end - this.start + chunk.length;
    if (this.start + size >= this.limit) this.makeRoom(size + (size >> 1));
    this.owner.arena.bytes.set(chunk, this.end);
    this.end += chunk.length;
  }

  finish(): Uint8Array {
    const { arena, isClosed } = this.owner;
    if (isClosed) return new Uint8Array();
    if (this.limit === arena.usedBytes) arena.usedBytes = this.limit = this.end + 1;
    arena.bytes[this.end] = 0;
    return arena.bytes.subarray(this.start, this.end);
  }

  private makeRoom(size: number): void {
    const { arena } = this.owner;
    if (this.limit === arena.usedBytes) {
      arena.allocateBytes(Math.max(0, this.start + size + 1 - this.limit));
    } else {
      // Something else stands after it, so it has to move.
      const received = this.end - this.start;
      const start = arena.allocateBytes(size + 1);
      if (received > 0) arena.bytes.copyWithin(start, this.start, this.end);
      this.start = start;
      this.end = start + received;
    }
    this.limit = arena.usedBytes;
  }
}
