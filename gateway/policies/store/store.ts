/** State that replicas share when Redis is configured, and that otherwise stays in the process. */
export interface Store {
  /** Whether other processes see what this one stores. */
  readonly shared: boolean;
  /** A space of keys for one feature. `maxBytes` bounds it in memory; Redis has its own bound. */
  cache(name: string, maxBytes: number): Cache;
  /**
   * Takes from all the quotas, or from none if one has too little left. Never rejects: while Redis
   * is down, each process counts for itself.
   */
  take(quotas: readonly Quota[]): Shortfall | undefined | Promise<Shortfall | undefined>;
  close(): void;
}

export interface Cache {
  /** One item for each key, in order. Never rejects: while Redis is down, every key misses. */
  getMany(keys: readonly string[]): Promise<(string | undefined)[]>;
  /** Milliseconds on the clock by which invalidations are dated. Long ago while Redis is down. */
  now(): Promise<number>;
  /**
   * Never rejects: while Redis is down, nothing is stored.
   * @param readAt What `now` gave before the values were asked of their source. An
   * entry whose tag was invalidated since then may be stale already, so it is left out.
   */
  setMany(entries: readonly CacheEntry[], readAt?: number): Promise<void>;
  /** Removes and counts the entries that have any of `tags`. Rejects while Redis is down. */
  invalidate(tags: readonly string[]): Promise<number>;
  /** At least this many milliseconds ago, the last invalidation ended. Zero while Redis is down. */
  sinceInvalidation(): Promise<number>;
}

export interface CacheEntry {
  readonly key: string;
  readonly value: string;
  /** In milliseconds. An entry with less than one is not stored. */
  readonly ttl: number;
  readonly tags?: readonly string[];
}

/** Up to `limit` may be taken under `key` in `window` milliseconds, counted from the first take. */
export interface Quota {
  readonly key: string;
  readonly limit: number;
  readonly window: number;
  readonly amount: number;
}

/** Of the quotas with too little left, the one that is renewed last. */
export interface Shortfall {
  readonly index: number;
  /** Milliseconds until then. */
  readonly wait: number;
}

/** How long an invalidation is remembered. Values read longer ago than this are not stored. */
export const INVALIDATION_MEMORY = 120_000;
