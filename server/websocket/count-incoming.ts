import type { Duplex } from "node:stream";
import type { WebSocket } from "ws";
import type { MemoryAccount } from "../memory/memory-account.js";

/** About what a chunk takes besides its bytes. */
const PIECE_BYTES = 256;
/** A message in tiny fragments takes this many times its bytes, up to `ws`'s bound on fragments. */
const FRAGMENTED_RATIO = 16;
const MOST_FRAGMENT_BYTES = 2 * 1024 ** 2;
/** The header of a masked control frame. */
const CONTROL_HEADER = 6;

/** Counts the start of a message, which `ws` holds out of sight until the rest has come. */
export function countIncoming(raw: Duplex, socket: WebSocket, memory: MemoryAccount): void {
  let pending = 0;
  let counted = 0;
  let hasEnded = false;
  let controlFrameSize = 0;
  const onControlFrame = (data: Buffer): void => {
    controlFrameSize = CONTROL_HEADER + data.length;
  };
  socket.on("ping", onControlFrame).on("pong", onControlFrame);
  socket.on("message", () => {
    pending = 0;
    hasEnded = true;
  });
  // After `ws` has seen the chunk. A chunk that ends one message may hold the start of the next.
  raw.on("data", (chunk: Buffer) => {
    const isOnlyControl = chunk.length <= controlFrameSize;
    controlFrameSize = 0;
    if (isOnlyControl) return;
    pending += chunk.length + PIECE_BYTES;
    const size =
      pending + (hasEnded ? 0 : Math.min(pending * FRAGMENTED_RATIO, MOST_FRAGMENT_BYTES));
    if (size > counted) memory.tryTake(size - counted);
    else memory.give(counted - size);
    counted = size;
    hasEnded = false;
  });
}
