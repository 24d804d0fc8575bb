import type { RedisConnection } from "../../../server/redis/redis-connection.js";
import type { Scripts } from "./redis-scripts.js";
import { type Cache, type CacheEntry, INVALIDATION_MEMORY } from "./store.js";

/** Entries in one script call. Redis does nothing else while a script runs. */
const BATCH = 500;

export class RedisCache implements Cache {
  constructor(
    private readonly connection: RedisConnection<Scripts>,
    private readonly prefix: string,
  ) {}

  async getMany(keys: readonly string[]): Promise<(string | undefined)[]> {
    if (keys.length === 0) return [];
    const values = await this.connection.attempt(
      (client) => client.mget(keys.map((key) => this.entryKey(key))),
      () => [],
    );
    return keys.map((_key, index) => values[index] ?? undefined);
  }

  /** Redis's own clock, so that neither the replicas' clocks nor a slow command can mislead. */
  now(): Promise<number> {
    return this.connection.attempt(
      (client) => client.now([0]),
      () => 0,
    );
  }

  async setMany(entries: readonly CacheEntry[], readAt?: number): Promise<void> {
    const lasting = entries.filter(({ ttl }) => ttl >= 1);
    for (let start = 0; start < lasting.length; start += BATCH) {
      await this.setBatch(lasting.slice(start, start + BATCH), readAt);
    }
  }

  async invalidate(tags: readonly string[]): Promise<number> {
    const { client } = this.connection;
    if (!this.connection.isUp) throw new Error("Redis is not available.");
    let total = 0;
    for (const tag of tags) {
      await client.mark([1, this.markerKey(tag), INVALIDATION_MEMORY]);
      // Only as many as there were at first, or steady writes could keep this going for ever.
      let wanted = Number.POSITIVE_INFINITY;
      while (wanted > 0) {
        const [removed, left] = await client.removeTagged([1, this.indexKey(tag), BATCH]);
        total += removed;
        wanted = Math.min(wanted - BATCH, left);
      }
    }
    return total;
  }

  private async setBatch(entries: readonly CacheEntry[], readAt?: number): Promise<void> {
    const keys = entries.flatMap(({ key, tags = [] }) => [
      this.entryKey(key),
      ...tags.flatMap((tag) => [this.indexKey(tag), this.markerKey(tag)]),
    ]);
    const values = entries.flatMap(({ value, ttl, tags = [] }) => [
      value,
      Math.floor(ttl),
      tags.length,
    ]);
    await this.connection.attempt(
      (client) =>
        client.setEntries([keys.length, ...keys, readAt ?? "", INVALIDATION_MEMORY, ...values]),
      () => null,
    );
  }

  private entryKey(key: string): string {
    return `${this.prefix}entry:${key}`;
  }

  private indexKey(tag: string): string {
    return `${this.prefix}tag:${tag}`;
  }

  private markerKey(tag: string): string {
    return `${this.prefix}invalidated:${tag}`;
  }
}
