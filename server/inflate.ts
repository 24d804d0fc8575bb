import type { Transform } from "node:stream";
import pLimit from "p-limit";
import { joinChunks } from "./memory/join-chunks.js";
import type { Memory } from "./memory/memory-account.js";

/** A Brotli decoder may fill a window of 16 MB before any of its output can be counted. */
const inTurn = pLimit(2);

/**
 * Decompresses, and counts the output as it comes. The result stays counted.
 * Rejects with a `RangeError` as soon as the output passes `most` bytes.
 */
export function inflate(
  bytes: Buffer,
  createDecoder: (options: { chunkSize: number }) => Transform,
  most: number,
  memory: Memory,
): Promise<Buffer> {
  return inTurn(async () => {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of createDecoder({ chunkSize: 64 * 1024 }).end(bytes)) {
      size += chunk.length;
      if (size > most) throw new RangeError(`The output is larger than ${most} bytes.`);
      memory.take(chunk.length);
      chunks.push(chunk);
    }
    return joinChunks(chunks, size, memory);
  });
}
