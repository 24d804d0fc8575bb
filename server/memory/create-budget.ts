import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import type { Logger } from "../../common/logger.js";
import type { Limits } from "../limits.js";
import { MemoryBudget } from "./memory-budget.js";

// Shares of the container or the heap, whichever is smaller.
/** The rest is for Node itself, the code, garbage, and what the allocator does not hand back. */
const USUAL_SHARE = 0.4;
/** With more, the process could run out of memory before it refuses anything. */
const LARGEST_SHARE = 0.6;
const RESIDENT_SHARE = 0.85;

/** The budget that `limits.max_memory` asks for, in a container that `processes` of us share. */
export function createBudget({ max_memory }: Limits, logger: Logger, processes = 1): MemoryBudget {
  const container = Math.min(process.constrainedMemory() || totalmem(), totalmem()) / processes;
  const heap = getHeapStatistics().heap_size_limit;
  const available = Math.min(container, heap);
  const most = Math.floor(available * LARGEST_SHARE);
  const wanted = max_memory ?? Math.floor(available * USUAL_SHARE);
  if (wanted > most) {
    const bound = heap < container ? "Node's heap (--max-old-space-size)" : "the machine's memory";
    const message = `"limits.max_memory" is too close to ${bound}, so ${most} bytes are used.`;
    logger.warn({ setting: "limits.max_memory", bytes: most }, message);
  }
  return new MemoryBudget(Math.min(wanted, most), available * RESIDENT_SHARE);
}
