import type { Redis, RedisOptions } from "ioredis";
import { reconnectDelay } from "./client-options.js";
import { seedsOf, tlsTo } from "./nodes.js";
import type { RedisConfig } from "./redis-config.js";

/** What makes a client ask Sentinels for its server, if the config has them. */
export function sentinelOptions(config: RedisConfig): RedisOptions {
  if (!config.sentinel) return {};
  const { primary, username, password } = config.sentinel;
  const tls = tlsTo(config);
  return {
    sentinels: seedsOf(config),
    name: primary,
    sentinelUsername: username,
    sentinelPassword: password,
    sentinelCommandTimeout: config.timeout,
    sentinelRetryStrategy: reconnectDelay,
    sentinelReconnectStrategy: reconnectDelay,
    // A primary that has been replaced may go on taking writes, so its silence is not waited for.
    failoverDetector: true,
    tls,
    sentinelTLS: tls,
    enableTLSForSentinelMode: tls !== undefined,
  };
}

/** ioredis prints a stack trace to the console each time that it fails to reach a Sentinel. */
export function muteSentinelErrors(client: object): void {
  const { connector } = client as { connector: { connectToSentinel(...args: unknown[]): Redis } };
  const connect = connector.connectToSentinel.bind(connector);
  connector.connectToSentinel = (...args): Redis => connect(...args).on("error", () => {});
}
