import { LRUCache } from "lru-cache";
import { lruReserve } from "../../../server/memory/lru-reserve.js";
import type { Reserve } from "../../../server/memory/memory-budget.js";
import { type Cache, type CacheEntry, INVALIDATION_MEMORY } from "./store.js";

/** Roughly what the maps spend on an entry or on one of its tags, besides the text. */
const OVERHEAD_BYTES = 120;
const REMEMBERED_INVALIDATIONS = 10_000;

export class MemoryCache implements Cache {
  readonly reserve: Reserve;
  private readonly entries: LRUCache<string, CacheEntry>;
  private readonly keysByTag = new Map<string, Set<string>>();
  private readonly invalidatedAt = new Map<string, number>();
  /** Invalidations before this time are no longer known one by one. */
  private forgottenAt = Number.NEGATIVE_INFINITY;
  private lastInvalidation = Number.NEGATIVE_INFINITY;

  constructor(maxBytes: number) {
    this.entries = new LRUCache({
      maxSize: Math.max(1, maxBytes),
      sizeCalculation: sizeOf,
      onInsert: (entry) => this.index(entry),
      dispose: (entry) => this.unindex(entry),
    });
    this.reserve = lruReserve(this.entries);
  }

  async getMany(keys: readonly string[]): Promise<(string | undefined)[]> {
    return keys.map((key) => this.entries.get(key)?.value);
  }

  async now(): Promise<number> {
    return performance.now();
  }

  async setMany(entries: readonly CacheEntry[], readAt?: number): Promise<void> {
    for (const entry of entries) {
      if (entry.ttl < 1 || (readAt !== undefined && this.mayBeStale(entry, readAt))) continue;
      // Deleting first means that the old entry's tags are dropped before the new one's are added.
      this.entries.delete(entry.key);
      this.entries.set(entry.key, entry, { ttl: Math.floor(entry.ttl) });
    }
  }

  async invalidate(tags: readonly string[]): Promise<number> {
    let removed = 0;
    for (const tag of tags) {
      this.remember(tag);
      for (const key of [...(this.keysByTag.get(tag) ?? [])]) {
        if (this.entries.has(key)) removed++;
        this.entries.delete(key);
      }
    }
    this.lastInvalidation = performance.now();
    return removed;
  }

  async sinceInvalidation(): Promise<number> {
    return performance.now() - this.lastInvalidation;
  }

  private mayBeStale({ tags = [] }: CacheEntry, readAt: number): boolean {
    if (performance.now() - readAt > INVALIDATION_MEMORY) return true;
    return tags.some((tag) => (this.invalidatedAt.get(tag) ?? this.forgottenAt) >= readAt);
  }

  private remember(tag: string): void {
    if (this.invalidatedAt.size >= REMEMBERED_INVALIDATIONS) {
      this.invalidatedAt.clear();
      this.forgottenAt = performance.now();
    }
    this.invalidatedAt.set(tag, performance.now());
  }

  private index({ key, tags = [] }: CacheEntry): void {
    for (const tag of tags) {
      const keys = this.keysByTag.get(tag);
      if (keys) keys.add(key);
      else this.keysByTag.set(tag, new Set([key]));
    }
  }

  private unindex({ key, tags = [] }: CacheEntry): void {
    for (const tag of tags) {
      const keys = this.keysByTag.get(tag);
      keys?.delete(key);
      if (keys?.size === 0) this.keysByTag.delete(tag);
    }
  }
}

function sizeOf({ key, value, tags = [] }: CacheEntry): number {
  const tagBytes = tags.reduce((sum, tag) => sum + tag.length + OVERHEAD_BYTES, 0);
  return key.length + Buffer.byteLength(value) + tagBytes + OVERHEAD_BYTES;
}
