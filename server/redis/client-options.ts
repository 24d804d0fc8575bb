import type { RedisOptions } from "ioredis";
import type { RedisConfig } from "./redis-config.js";

export const LONGEST_RECONNECT_DELAY = 1000;
const CONNECT_TIMEOUT = 3000;

export function reconnectDelay(attempt: number): number {
  return Math.min(50 * attempt, LONGEST_RECONNECT_DELAY);
}

/** What the client of each Redis server is made with. */
export function clientOptions({ timeout }: RedisConfig): RedisOptions {
  return {
    lazyConnect: true,
    // Commands fail at once while the connection is down, and none is sent twice.
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    // Once it has subscribed, a connection could no longer be checked. Its owner subscribes again.
    autoResubscribe: false,
    commandTimeout: timeout,
    // A server that has gone quiet is dropped, or every request would wait out the timeout.
    socketTimeout: 2 * timeout,
    connectTimeout: CONNECT_TIMEOUT,
    retryStrategy: reconnectDelay,
  };
}

/** ioredis 5 lets this timer outlive its socket, and then destroys the next socket in its place. */
export function clearSocketTimeout(client: object): void {
  const internals = client as { socketTimeoutTimer?: NodeJS.Timeout };
  clearTimeout(internals.socketTimeoutTimer);
  internals.socketTimeoutTimer = undefined;
}
