import { constants } from "node:buffer";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from "node:zlib";
import { inflate } from "../../server/inflate.js";
import { joinChunks } from "../../server/memory/join-chunks.js";
import type { Memory } from "../../server/memory/memory-account.js";
import { invalidResponse, tooLarge } from "./failures.js";
import type { SubgraphSettings } from "./subgraph-settings.js";

/** Rejects with a `RangeError` as soon as the output passes `most` bytes. */
type Decoder = (bytes: Buffer, most: number, memory: Memory) => Promise<Buffer>;

const gunzip: Decoder = (bytes, ...bounds) => inflate(bytes, createGunzip, ...bounds);

const DECODERS = new Map<string, Decoder>([
  ["identity", async (bytes) => bytes],
  ["gzip", gunzip],
  ["x-gzip", gunzip],
  ["br", (bytes, ...bounds) => inflate(bytes, createBrotliDecompress, ...bounds)],
  ["deflate", inflateEither],
  ["zstd", decodeZstd],
]);

const MOST_LAYERS = 3;

/** Undoes a `Content-Encoding`. Rejects with a `SubgraphFailure`. */
export async function decompress(
  body: Buffer,
  encoding: string,
  { name, max_response_size }: SubgraphSettings,
  memory: Memory,
): Promise<Buffer> {
  const most = Math.min(max_response_size, constants.MAX_LENGTH);
  const layers = encoding.toLowerCase().match(/[^\s,]+/g) ?? [];
  let bytes = body;
  try {
    for (const layer of layers.reverse()) {
      const decode = layers.length <= MOST_LAYERS && DECODERS.get(layer);
      if (!decode) throw new Error(`"${encoding}" is not a known content encoding.`);
      bytes = await decode(bytes, most, memory);
    }
    return bytes;
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(name);
    throw invalidResponse(name, "a response that cannot be decompressed", error);
  }
}

/** "deflate" means the zlib format, but some servers leave its two-byte header out. */
function inflateEither(bytes: Buffer, most: number, memory: Memory): Promise<Buffer> {
  const header = bytes.length < 2 ? 0 : bytes.readUInt16BE(0);
  const hasHeader = (header & 0x0f00) === 0x0800 && header % 31 === 0;
  return inflate(bytes, hasHeader ? createInflate : createInflateRaw, most, memory);
}

/** The largest window that zstd may use over HTTP (RFC 9659). */
const LARGEST_WINDOW = 8 * 1024 ** 2;

async function decodeZstd(bytes: Buffer, most: number, memory: Memory): Promise<Buffer> {
  // The decoder allocates the window before it gives any output.
  if (zstdWindow(bytes) > LARGEST_WINDOW) throw new Error("The zstd window is over 8 MB.");
  const { Decompress } = await import("fzstd");
  const blocks: Uint8Array[] = [];
  let size = 0;
  new Decompress((block) => {
    size += block.length;
    if (size > most) throw new RangeError();
    memory.take(block.length);
    blocks.push(block);
  }).push(bytes, true);
  return joinChunks(blocks, size, memory);
}

/** Reads a frame header (RFC 8878, 3.1.1.1). A single segment's window is its content. */
function zstdWindow(frame: Buffer): number {
  const [flags = 0, descriptor = 0] = frame.subarray(4, 6);
  if ((flags & 0x20) === 0) return 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
  const start = 5 + ((1 << (flags & 3)) >> 1);
  const size = frame.subarray(start, start + (1 << (flags >> 6)));
  return size.reduceRight((sum, byte) => sum * 256 + byte, 0);
}
