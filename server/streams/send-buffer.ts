import type { MemoryAccount } from "../memory/memory-account.js";

/** About what Node keeps for each write that is queued. */
const WRITE_BYTES = 256;

/** What waits for one client's socket. All operations on a WebSocket share one. */
export class SendBuffer {
  /** Bytes that were written, but that the client has not taken yet. */
  unsent = 0;
  /** Bytes of payloads that wait for room. */
  waiting = 0;
  /** How many writes the client has taken. */
  taken = 0;

  constructor(private readonly memory: MemoryAccount) {}

  /** Returns what to call once the bytes are sent. Nothing, if the client was evicted instead. */
  add(size: number): (() => void) | undefined {
    if (!this.memory.tryTake(size + WRITE_BYTES)) return undefined;
    this.unsent += size;
    return () => {
      this.unsent -= size;
      this.taken++;
      this.memory.give(size + WRITE_BYTES);
    };
  }
}
