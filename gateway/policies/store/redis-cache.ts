import type { RedisKeyspace } from "../../../server/redis/redis-keyspace.js";
import { CachePartitions } from "./cache-partitions.js";
import type { Scripts } from "./redis-scripts.js";
import { type Cache, type CacheEntry, INVALIDATION_MEMORY } from "./store.js";

/** Entries in one script call. Redis does nothing else while a script runs. */
const BATCH = 500;
/** A mutation waits for its tags, so they do not go one by one. */
const TAGS_AT_ONCE = 50;

const entryKey = (partition: string, key: string): string => `${partition}entry:${key}`;
const indexKey = (partition: string, tag: string): string => `${partition}tag:${tag}`;
const staleKey = (partition: string, tag: string): string => `${partition}stale:${tag}`;
const markerKey = (partition: string, tag: string): string => `${partition}invalidated:${tag}`;

export class RedisCache implements Cache {
  private readonly partitions: CachePartitions;
  private readonly clockKey: string;
  /** Set anew by each invalidation, so the time that it has left tells when that was. */
  private readonly latestKey: string;

  constructor(
    private readonly redis: RedisKeyspace<Scripts>,
    prefix: string,
  ) {
    this.partitions = new CachePartitions(redis, prefix);
    this.clockKey = `${prefix}clock`;
    this.latestKey = `${prefix}invalidated`;
  }

  async getMany(keys: readonly string[]): Promise<(string | undefined)[]> {
    if (keys.length === 0) return [];
    const found = new Map<string, string | undefined>();
    const reads = [...this.partitions.group(keys, (key) => key)].map(async ([partition, own]) => {
      const values = await this.redis.attempt(
        (client) => client.mget(own.map((key) => entryKey(partition, key))),
        () => [],
      );
      for (const [index, key] of own.entries()) found.set(key, values[index] ?? undefined);
    });
    await Promise.all(reads);
    return keys.map((key) => found.get(key));
  }

  /** Redis's own clock, so that neither the replicas' clocks nor a slow command can mislead. */
  now(): Promise<number> {
    return this.redis.attempt(
      (client) => client.now([1, this.clockKey]),
      () => 0,
    );
  }

  async setMany(entries: readonly CacheEntry[], readAt?: number): Promise<void> {
    const lasting = entries.filter(({ ttl }) => ttl >= 1);
    const groups = [...this.partitions.group(lasting, ({ key }) => key)];
    const writes = groups.map(async ([partition, own]) => {
      for (let start = 0; start < own.length; start += BATCH) {
        await this.setBatch(partition, own.slice(start, start + BATCH), readAt);
      }
    });
    await Promise.all(writes);
  }

  async invalidate(tags: readonly string[]): Promise<number> {
    const { client } = this.redis;
    if (!client) throw new Error("Redis is not available.");
    const now = await client.now([1, this.clockKey]);
    let total = 0;
    const removeFrom = async (partition: string, tag: string): Promise<void> => {
      const stale = staleKey(partition, tag);
      const keys = [markerKey(partition, tag), indexKey(partition, tag), stale];
      let left = await client.mark([keys.length, ...keys, INVALIDATION_MEMORY, now]);
      while (left > 0) {
        const [removed, rest] = await client.removeTagged([1, stale, BATCH]);
        total += removed;
        left = rest;
      }
    };
    for (let start = 0; start < tags.length; start += TAGS_AT_ONCE) {
      const some = tags.slice(start, start + TAGS_AT_ONCE);
      await Promise.all(
        this.partitions.all.flatMap((partition) => some.map((tag) => removeFrom(partition, tag))),
      );
    }
    await client.set(this.latestKey, "", "PX", INVALIDATION_MEMORY);
    return total;
  }

  sinceInvalidation(): Promise<number> {
    return this.redis.attempt(
      async (client) => {
        const left = await client.pttl(this.latestKey);
        // Redis counts in whole milliseconds.
        return left < 0 ? INVALIDATION_MEMORY : INVALIDATION_MEMORY - left - 1;
      },
      () => 0,
    );
  }

  private async setBatch(
    partition: string,
    entries: readonly CacheEntry[],
    readAt?: number,
  ): Promise<void> {
    const keys = entries.flatMap(({ key, tags = [] }) => [
      entryKey(partition, key),
      ...tags.flatMap((tag) => [indexKey(partition, tag), markerKey(partition, tag)]),
    ]);
    const values = entries.flatMap(({ value, ttl, tags = [] }) => [
      value,
      Math.floor(ttl),
      tags.length,
    ]);
    await this.redis.attempt(
      (client) =>
        client.setEntries([keys.length, ...keys, readAt ?? "", INVALIDATION_MEMORY, ...values]),
      () => null,
    );
  }
}
