import type { Logger } from "../../../common/logger.js";
import type { RedisConfig } from "../../../server/redis/redis-config.js";
import { RedisConnection } from "../../../server/redis/redis-connection.js";
import type { MemoryStore } from "./memory-store.js";
import { RedisCache } from "./redis-cache.js";
import { SCRIPTS, type Scripts } from "./redis-scripts.js";
import type { Cache, Quota, Shortfall, Store } from "./store.js";

export class RedisStore implements Store {
  readonly shared = true;
  private readonly connection: RedisConnection<Scripts>;
  private readonly prefix: string;

  /** @param standby Counts quotas while Redis is down. */
  constructor(
    config: RedisConfig,
    logger: Logger,
    private readonly standby: MemoryStore,
  ) {
    this.connection = new RedisConnection(config, logger);
    for (const [name, lua] of Object.entries(SCRIPTS)) {
      this.connection.client.defineCommand(name, { lua });
    }
    this.prefix = config.key_prefix;
  }

  connect(): Promise<void> {
    return this.connection.connect();
  }

  cache(name: string): Cache {
    return new RedisCache(this.connection, `${this.prefix}${name}:`);
  }

  take(quotas: readonly Quota[]): Promise<Shortfall | undefined> {
    return this.connection.attempt(
      async (client) => {
        const found = await client.takeQuotas([
          quotas.length,
          ...quotas.map(({ key }) => `${this.prefix}quota:${key}`),
          ...quotas.flatMap(({ limit, window, amount }) => [limit, window, amount]),
        ]);
        return found ? { index: found[0], wait: found[1] } : undefined;
      },
      () => this.standby.take(quotas),
    );
  }

  close(): void {
    this.connection.close();
    this.standby.close();
  }
}
