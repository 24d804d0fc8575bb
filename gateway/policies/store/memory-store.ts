import { LRUCache } from "lru-cache";
import type { PolicyContext } from "../policy-context.js";
import { MemoryCache } from "./memory-cache.js";
import type { Cache, Quota, Shortfall, Store } from "./store.js";

/** Room for about 100,000 clients. Past it, the one that was seen longest ago starts afresh. */
const WINDOWS_BYTES = 20 * 1024 ** 2;
const OVERHEAD_BYTES = 150;

interface Window {
  taken: number;
  readonly endsAt: number;
}

export class MemoryStore implements Store {
  readonly shared = false;
  private readonly windows = new LRUCache<string, Window>({
    maxSize: WINDOWS_BYTES,
    sizeCalculation: (_window, key) => key.length + OVERHEAD_BYTES,
  });

  constructor(private readonly memory: PolicyContext["memory"]) {
    // It never shrinks, or a large request would reset everybody's rate limits.
    memory.addReserve({ bytes: () => this.windows.calculatedSize });
  }

  cache(_name: string, maxBytes: number): Cache {
    const cache = new MemoryCache(maxBytes);
    this.memory.addReserve(cache.reserve);
    return cache;
  }

  take(quotas: readonly Quota[]): Shortfall | undefined {
    const now = performance.now();
    let shortfall: Shortfall | undefined;
    for (const [index, { key, limit, window, amount }] of quotas.entries()) {
      const open = this.openWindow(key, now);
      if ((open?.taken ?? 0) + amount <= limit) continue;
      const wait = open ? open.endsAt - now : window;
      if (!shortfall || wait > shortfall.wait) shortfall = { index, wait };
    }
    if (shortfall) return shortfall;

    for (const { key, window, amount } of quotas) {
      const open = this.openWindow(key, now);
      if (open) open.taken += amount;
      else this.windows.set(key, { taken: amount, endsAt: now + window });
    }
    return undefined;
  }

  close(): void {
    this.windows.clear();
  }

  private openWindow(key: string, now: number): Window | undefined {
    const window = this.windows.get(key);
    return window && window.endsAt > now ? window : undefined;
  }
}
