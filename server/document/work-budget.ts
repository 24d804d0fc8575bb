import type { Limits } from "../limits.js";
import { type Memory, UNCOUNTED } from "../memory/memory-account.js";
import { overLimit } from "../over-limit.js";

/** About the most memory that a step leaves behind, in a plan or a coerced value. */
export const BYTES_PER_STEP = 48;
/** Steps are too small to be counted against memory one by one. */
const BATCH_BYTES = 64 * 1024;

/**
 * Counts the steps spent on one operation, each worth about 200 ns. Steps rather than time, so that
 * an operation is accepted or refused alike on every machine and under any load.
 */
export class WorkBudget {
  private uncountedBytes = 0;

  constructor(
    private readonly limits: Pick<Limits, "max_planning_work">,
    public spent = 0,
    private readonly memory: Memory = UNCOUNTED,
  ) {}

  /** Throws a `Refusal` once the budget is used up. */
  spend(steps: number): void {
    this.check(steps);
    this.spent += steps;
    this.hold(steps * BYTES_PER_STEP);
  }

  /** Counts memory that the work is about to take. Throws a `Refusal` if there is no room. */
  hold(bytes: number): void {
    this.uncountedBytes += bytes;
    if (this.uncountedBytes < BATCH_BYTES) return;
    this.memory.take(this.uncountedBytes);
    this.uncountedBytes = 0;
  }

  /** Throws a `Refusal` if these steps do not fit, and spends nothing. */
  check(steps: number): void {
    if (this.spent + steps > this.limits.max_planning_work) {
      throw overLimit("max_planning_work", this.limits);
    }
  }
}
