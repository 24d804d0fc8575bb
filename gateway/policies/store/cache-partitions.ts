/** Enough to spread a cache over a cluster, and few enough to ask them all in one request. */
const CLUSTER_PARTITIONS = 16;

/**
 * Where a cache's keys are. A script can touch only one slot of a cluster, so there a cache is cut
 * into partitions, each with its own entries, tag indexes and markers. Elsewhere it is one. A
 * partition is known by the prefix of its keys.
 */
export class CachePartitions {
  private readonly ofCluster: readonly string[];

  constructor(
    private readonly redis: { readonly isCluster: boolean },
    private readonly prefix: string,
  ) {
    this.ofCluster = Array.from({ length: CLUSTER_PARTITIONS }, (_, i) => `${prefix}{${i}}:`);
  }

  get all(): readonly string[] {
    return this.redis.isCluster ? this.ofCluster : [this.prefix];
  }

  group<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, readonly Item[]> {
    if (!this.redis.isCluster) return new Map([[this.prefix, items]]);
    const groups = new Map<string, Item[]>();
    for (const item of items) {
      const partition = this.ofCluster[hash(keyOf(item)) % CLUSTER_PARTITIONS] as string;
      const group = groups.get(partition);
      if (group) group.push(item);
      else groups.set(partition, [item]);
    }
    return groups;
  }
}

/** FNV-1a's high bits. Replicas of every version have to agree on it. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) value = Math.imul(value ^ text.charCodeAt(i), 0x01000193);
  return value >>> 16;
}
