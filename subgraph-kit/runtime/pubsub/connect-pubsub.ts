import type { Logger } from "../../../common/logger.js";
import { InputError, type Place } from "../../../common/problem.js";
import type { RedisConfig } from "../../../server/redis/redis-config.js";
import { TOPICS, type Topics } from "./topics.js";

interface Options {
  readonly redis: RedisConfig | undefined;
  readonly placeOfRedis: Place | undefined;
  readonly logger: Logger;
  /** How many processes are known to run the subgraph. */
  readonly processes: number;
}

/** Puts the subgraph's `pubsub` on Redis, if the config has one. Gives what undoes that. */
export async function connectPubSub(
  pubsub: unknown,
  { redis, placeOfRedis, logger, processes }: Options,
): Promise<() => void> {
  const topics: Topics | undefined = Object(pubsub)[TOPICS];
  if (redis && !topics) {
    const message =
      '"redis" carries the events of a "pubsub", and there is none. Export one from the ' +
      "resolvers module: export const pubsub = createPubSub().";
    throw new InputError({ message, place: placeOfRedis });
  }
  if (topics && !redis?.url && processes > 1) {
    logger.warn('Without "server.redis", an event reaches only the worker that published it.');
  }
  // Two subgraphs in one process may share a module, and one relay serves both.
  if (!topics || !redis?.url || topics.relay) return () => {};
  const relay = new (await import("./redis-relay.js")).RedisRelay(redis, topics, logger);
  topics.relay = relay;
  await relay.connect();
  return () => {
    topics.relay = undefined;
    relay.close();
  };
}
