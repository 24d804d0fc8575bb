import type { Logger } from "../../../common/logger.js";
import type { RedisConfig } from "../../../server/redis/redis-config.js";
import { RedisKeyspace } from "../../../server/redis/redis-keyspace.js";
import type { MemoryStore } from "./memory-store.js";
import { RedisCache } from "./redis-cache.js";
import { SCRIPTS, type Scripts } from "./redis-scripts.js";
import type { Cache, Quota, Shortfall, Store } from "./store.js";

export class RedisStore implements Store {
  readonly shared = true;
  private readonly redis: RedisKeyspace<Scripts>;
  private readonly prefix: string;

  /** @param standby Counts quotas while Redis is down. */
  constructor(
    config: RedisConfig,
    logger: Logger,
    private readonly standby: MemoryStore,
  ) {
    this.redis = new RedisKeyspace<Scripts>(config, logger, SCRIPTS);
    this.prefix = config.key_prefix;
  }

  connect(): Promise<void> {
    return this.redis.connect();
  }

  cache(name: string): Cache {
    return new RedisCache(this.redis, `${this.prefix}${name}:`);
  }

  take(quotas: readonly Quota[]): Promise<Shortfall | undefined> {
    // One script takes from all of a request's quotas, so a cluster keeps them all in one slot.
    const prefix = this.prefix + (this.redis.isCluster ? "{quota}:" : "quota:");
    return this.redis.attempt(
      async (client) => {
        const found = await client.takeQuotas([
          quotas.length,
          ...quotas.map(({ key }) => prefix + key),
          ...quotas.flatMap(({ limit, window, amount }) => [limit, window, amount]),
        ]);
        return found ? { index: found[0], wait: found[1] } : undefined;
      },
      () => this.standby.take(quotas),
    );
  }

  close(): void {
    this.redis.close();
    this.standby.close();
  }
}
