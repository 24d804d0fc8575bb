import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

type Collector = (options?: { type: "minor" }) => void;

/** So many bytes of short-lived buffers are worth a collection of the young generation. */
const DEAD_BUFFER_BYTES = 8 * 1024 * 1024;

let collect: Collector | undefined;
let deadBufferBytes = 0;

/** Runs a full collection. V8 knows nothing of the budget, and by itself would wait too long. */
export function collectGarbage(): void {
  collect ??= findCollector();
  collect();
}

/**
 * Counts buffers that are dropped at once, such as a socket's chunks. Their bytes are outside the
 * young generation and never fill it, so V8 would let them pile up and then run a full collection.
 */
export function noteDeadBuffers(bytes: number): void {
  deadBufferBytes += bytes;
  if (deadBufferBytes < DEAD_BUFFER_BYTES) return;
  deadBufferBytes = 0;
  collect ??= findCollector();
  collect({ type: "minor" });
}

/** The flag only shows in contexts that are made while it is on. */
function findCollector(): Collector {
  if (globalThis.gc) return globalThis.gc as Collector;
  setFlagsFromString("--expose-gc");
  const exposed: Collector | undefined = runInNewContext("globalThis.gc");
  setFlagsFromString("--no-expose-gc");
  return exposed ?? ((): void => {});
}
