import { getHeapStatistics } from "node:v8";
import type { Logger } from "../../common/logger.js";
import { InputError } from "../../common/problem.js";
import type { Limits } from "../../server/limits.js";
import { collectGarbage } from "../../server/memory/collect-garbage.js";
import { createBudget } from "../../server/memory/create-budget.js";
import type { MemoryBudget, Reserve } from "../../server/memory/memory-budget.js";
import { ArenaPool } from "../executor/memory/arena-pool.js";
import { estimateMemory } from "../supergraph/estimate-memory.js";

/** What loading takes, over what is kept. A faulty graph is read twice, to place its messages. */
const LOADING_FACTOR = 1.25;
const FAULTY_LOADING_FACTOR = 2;
/** A graph that the gateway starts on is served whatever its size, so requests need the rest. */
const MOST_FOR_GRAPH = 1 / 2;
const MOST_FOR_ARENAS = 1 / 4;
const USABLE_HEAP = 0.85;

/** The gateway's memory budget, with what belongs to no request: the graph, its caches, arenas. */
export class GatewayMemory {
  readonly budget: MemoryBudget;
  readonly arenas: ArenaPool;
  private graphBytes = 0;
  private caches: readonly Reserve[] = [];

  /** @param processes How many gateway processes share the container. */
  constructor(
    limits: Limits,
    private readonly logger: Logger,
    processes: number,
  ) {
    this.budget = createBudget(limits, logger, processes);
    this.arenas = new ArenaPool(this.budget.limit * MOST_FOR_ARENAS);
    this.budget.addReserve(this.arenas);
    this.budget.addReserve({ bytes: () => this.graphBytes });
  }

  /** Makes room to load `sdl` beside the graph that serves, or throws an `InputError`. */
  clearFor(sdl: string, file: string): void {
    const kept = estimateMemory(sdl);
    const needed = kept * LOADING_FACTOR;
    if (this.budget.clear(needed) && fitsHeap(kept * FAULTY_LOADING_FACTOR)) return;
    const message =
      `Loading it beside the old one takes about ${megabytes(needed)}, which does not fit in ` +
      `${megabytes(this.budget.limit)}. The setting is "limits.max_memory".`;
    throw new InputError({ message, place: { file } });
  }

  /** Counts the graph that serves from now on, in place of the one before. */
  serve(sdl: string, caches: readonly Reserve[]): void {
    const { budget } = this;
    const bytes = estimateMemory(sdl);
    this.graphBytes = Math.min(bytes, budget.limit * MOST_FOR_GRAPH);
    if (this.graphBytes < bytes) {
      const message = `The supergraph takes about ${megabytes(bytes)}, so no reload will fit.`;
      this.logger.warn({ setting: "limits.max_memory" }, `${message} Raise "limits.max_memory".`);
    }
    for (const cache of this.caches) budget.removeReserve(cache);
    for (const cache of caches) budget.addReserve(cache);
    this.caches = caches;
  }
}

/** Graphs that are retired but still finishing requests are in no account, but they are here. */
function fitsHeap(bytes: number): boolean {
  const fits = (): boolean => {
    const { used_heap_size, heap_size_limit } = getHeapStatistics();
    return used_heap_size + bytes <= heap_size_limit * USABLE_HEAP;
  };
  if (fits()) return true;
  collectGarbage();
  return fits();
}

function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / 1024 ** 2)} MB`;
}
