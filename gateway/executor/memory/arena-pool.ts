import type { Memory } from "../../../server/memory/memory-account.js";
import type { Reserve } from "../../../server/memory/memory-budget.js";
import { Arena, type Lender } from "./arena.js";

const MOST_IDLE_BYTES = 96 * 1024 * 1024;

/**
 * Arenas for reuse. One that is lent counts as the pool's until it grows, or a small request that
 * happened to get a large arena would be the first to be refused.
 */
export class ArenaPool implements Reserve, Lender {
  /** By size. The largest is taken first, so that large answers make few arenas grow. */
  private readonly idle: Arena[] = [];
  private idleBytes = 0;
  private lentBytes = 0;

  /** @param most Bounds the idle and the lent arenas together. */
  constructor(private readonly most = Number.POSITIVE_INFINITY) {}

  take(memory: Memory): Arena {
    const arena = this.idle.pop();
    if (!arena) return new Arena(memory);
    this.idleBytes -= arena.size;
    this.lentBytes += arena.size;
    arena.lend(this, memory);
    return arena;
  }

  /** Call it once, and only when no socket and no late fetch can still touch the arena. */
  put(arena: Arena): void {
    const { idle } = this;
    const { size } = arena;
    arena.endLoan();
    if (this.idleBytes + size > MOST_IDLE_BYTES || this.bytes() + size > this.most) return;
    arena.clear();
    this.idleBytes += size;
    let index = idle.length;
    for (; index > 0 && idle[index - 1]!.size > size; index--) idle[index] = idle[index - 1]!;
    idle[index] = arena;
  }

  writeOff(bytes: number): void {
    this.lentBytes -= bytes;
  }

  bytes(): number {
    return this.idleBytes + this.lentBytes;
  }

  shrink(): void {
    this.idleBytes -= this.idle.pop()?.size ?? 0;
  }
}
