import { randomBytes } from "node:crypto";
import { deserialize } from "node:v8";
import type { Logger } from "../../../common/logger.js";
import type { RedisConfig } from "../../../server/redis/redis-config.js";
import { RedisConnection } from "../../../server/redis/redis-connection.js";
import type { Relay, Topics } from "./topics.js";

const SENDER_BYTES = 16;
/** A connection that only listens would never notice that it is dead. */
const PING_INTERVAL = 10_000;

const nothing = (): void => {};

/**
 * Carries events between replicas, on a Redis channel for each topic. A message is its sender's id
 * and the event. The sender has told its own subscribers already, so they do not depend on Redis.
 */
export class RedisRelay implements Relay {
  private readonly sender = randomBytes(SENDER_BYTES);
  private readonly prefix: string;
  private readonly outgoing: RedisConnection;
  /** Redis takes no other commands on a connection that has subscribed. */
  private readonly incoming: RedisConnection;
  private readonly pinging: NodeJS.Timeout;

  constructor(
    config: RedisConfig,
    private readonly topics: Topics,
    private readonly logger: Logger,
  ) {
    this.prefix = `${config.key_prefix}events:`;
    this.outgoing = new RedisConnection(config, logger);
    this.incoming = new RedisConnection(config, logger, () => {
      for (const topic of topics.names()) this.listen(topic);
    });
    this.incoming.client.on("messageBuffer", (channel, message) => this.receive(channel, message));
    const ping = (): unknown => this.incoming.attempt<unknown>((client) => client.ping(), nothing);
    this.pinging = setInterval(ping, PING_INTERVAL).unref();
  }

  /** Resolves after the first attempt, whether or not Redis was there. */
  async connect(): Promise<void> {
    await Promise.all([this.outgoing.connect(), this.incoming.connect()]);
  }

  async send(topic: string, event: Buffer): Promise<void> {
    const message = Buffer.concat([this.sender, event]);
    const channel = this.prefix + topic;
    await this.outgoing.attempt<unknown>((client) => client.publish(channel, message), nothing);
  }

  listen(topic: string): void {
    void this.incoming.attempt((client) => client.subscribe(this.prefix + topic), nothing);
  }

  ignore(topic: string): void {
    void this.incoming.attempt((client) => client.unsubscribe(this.prefix + topic), nothing);
  }

  close(): void {
    clearInterval(this.pinging);
    this.outgoing.close();
    this.incoming.close();
  }

  private receive(channel: Buffer, message: Buffer): void {
    if (message.subarray(0, SENDER_BYTES).equals(this.sender)) return;
    const topic = channel.toString().slice(this.prefix.length);
    try {
      this.topics.deliver(topic, () => deserialize(message.subarray(SENDER_BYTES)));
    } catch {
      this.logger.warn(
        { topic },
        "A message on Redis is not an event of Sennit's, and is ignored.",
      );
    }
  }
}
