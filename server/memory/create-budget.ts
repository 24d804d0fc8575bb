import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import type { Logger } from "../../common/logger.js";
import type { Limits } from "../limits.js";
import { MemoryBudget } from "./memory-budget.js";

// The rest is for Node itself, the code, garbage, and what the allocator does not hand back.
const SHARE_OF_CONTAINER = 0.4;
const SHARE_OF_HEAP = 0.5;
/** Of either. With more, the process could run out of memory before it refuses anything. */
const LARGEST_SHARE = 0.6;

/** The budget that `limits.max_memory` asks for, in a container that `processes` of us share. */
export function createBudget({ max_memory }: Limits, logger: Logger, processes = 1): MemoryBudget {
  const container = Math.min(process.constrainedMemory() || totalmem(), totalmem()) / processes;
  const heap = getHeapStatistics().heap_size_limit;
  const usual = Math.min(container * SHARE_OF_CONTAINER, heap * SHARE_OF_HEAP);
  const most = Math.floor(Math.min(container, heap) * LARGEST_SHARE);
  if (max_memory === undefined) return new MemoryBudget(Math.floor(usual));
  if (max_memory > most) {
    const bound = heap < container ? "Node's heap (--max-old-space-size)" : "the machine's memory";
    const message = `"limits.max_memory" is too close to ${bound}, so ${most} bytes are used.`;
    logger.warn({ setting: "limits.max_memory", bytes: most }, message);
  }
  return new MemoryBudget(Math.min(max_memory, most));
}
