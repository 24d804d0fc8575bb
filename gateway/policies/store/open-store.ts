import type { RedisConfig } from "../../../server/redis/redis-config.js";
import type { PolicyContext } from "../policy-context.js";
import { MemoryStore } from "./memory-store.js";
import type { Store } from "./store.js";

/** Resolves after the first attempt to connect, whether or not Redis was there. */
export async function openStore(
  config: RedisConfig | undefined,
  { logger, memory }: Pick<PolicyContext, "logger" | "memory">,
): Promise<Store> {
  const local = new MemoryStore(memory);
  if (!config?.url) return local;
  const { RedisStore } = await import("./redis-store.js");
  const store = new RedisStore(config, logger, local);
  await store.connect();
  return store;
}
