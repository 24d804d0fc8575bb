import type { Memory } from "./memory-account.js";

/** Makes one buffer of chunks that are counted already. For a moment, both are held. */
export function joinChunks(chunks: readonly Uint8Array[], size: number, memory: Memory): Buffer {
  memory.take(size);
  const whole = Buffer.concat(chunks, size);
  memory.give(size);
  return whole;
}
