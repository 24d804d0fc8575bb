import { joinChunks } from "../../server/memory/join-chunks.js";
import type { Memory } from "../../server/memory/memory-account.js";
import type { BodySink } from "../executor/send-fetch.js";

/** About what a chunk takes besides its bytes. */
const CHUNK_BYTES = 256;

/** Keeps one body's chunks, and joins them into a buffer that anything may keep. */
export class ChunkSink implements BodySink {
  private readonly chunks: Uint8Array[] = [];
  private size = 0;

  constructor(private readonly memory: Memory) {}

  begin(): void {}

  write(chunk: Uint8Array): boolean {
    this.memory.take(chunk.length + CHUNK_BYTES);
    this.chunks.push(chunk);
    this.size += chunk.length;
    return true;
  }

  finish(): Uint8Array {
    const chunks = this.chunks.splice(0);
    return (chunks.length === 1 && chunks[0]) || joinChunks(chunks, this.size, this.memory);
  }
}
