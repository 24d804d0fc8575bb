import type { Reserve } from "./memory-budget.js";

interface SizedLru {
  readonly calculatedSize: number;
  pop(): unknown;
}

/** An `lru-cache` whose sizes are bytes. To shrink, it drops its older half. */
export function lruReserve(cache: SizedLru): Reserve {
  return {
    bytes: () => cache.calculatedSize,
    shrink() {
      const half = cache.calculatedSize / 2;
      while (cache.calculatedSize > half && cache.pop() !== undefined);
    },
  };
}
