import { deserialize, serialize } from "node:v8";
import { createPubSub as createBus } from "@graphql-yoga/subscription";
import { messageOf } from "../../../common/message-of.js";
import { Backlog } from "./backlog.js";
import { TOPICS, Topics } from "./topics.js";

/** `Events` has the type of each topic's events. A key may be a pattern: `` `chat:${string}` ``. */
export interface PubSub<Events> {
  /** Resolves when the event is on its way. It does not reject while Redis is down. */
  publish<Topic extends keyof Events & string>(topic: Topic, event: Events[Topic]): Promise<void>;
  /** The topic's events, from the first time that it is read. Return it from a `subscribe`. */
  subscribe<Topic extends keyof Events & string>(
    topic: Topic,
  ): AsyncIterableIterator<Events[Topic]>;
}

/**
 * Events stay in this process, unless the subgraph has `server.redis`. For that, export the result
 * from the resolvers module as `pubsub`.
 */
export function createPubSub<Events = Record<string, unknown>>(): PubSub<Events> {
  const topics = new Topics();
  const pubsub: PubSub<Events> = {
    publish(topic, event) {
      // A copy even in memory, so that an event is the same with one replica as with many.
      const bytes = bytesOf(topic, event);
      topics.deliver(topic, () => deserialize(bytes));
      return topics.relay?.send(topic, bytes) ?? Promise.resolve();
    },
    subscribe(topic) {
      // A buffer belongs to one subscriber, and the library takes it with the bus.
      const repeaterBuffer = new Backlog(() => void events.return());
      const events = createBus({ eventTarget: topics as never, repeaterBuffer }).subscribe(topic);
      return events as AsyncIterableIterator<never>;
    },
  };
  return Object.defineProperty(pubsub, TOPICS, { value: topics });
}

function bytesOf(topic: string, event: unknown): Buffer {
  try {
    return serialize(event);
  } catch (cause) {
    const message = `An event of "${topic}" must be plain data: ${messageOf(cause)}`;
    throw new TypeError(message, { cause });
  }
}
