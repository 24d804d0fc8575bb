import { randomBytes } from "node:crypto";
import { deserialize } from "node:v8";
import type { Logger } from "../../../common/logger.js";
import { RedisChannels } from "../../../server/redis/redis-channels.js";
import type { RedisConfig } from "../../../server/redis/redis-config.js";
import type { Relay, Topics } from "./topics.js";

const SENDER_BYTES = 16;

/**
 * Carries events between replicas, on a Redis channel for each topic. A message is its sender's id
 * and the event. The sender has told its own subscribers already, so they do not depend on Redis.
 */
export class RedisRelay implements Relay {
  private readonly sender = randomBytes(SENDER_BYTES);
  private readonly channels: RedisChannels;

  constructor(
    config: RedisConfig,
    private readonly topics: Topics,
    private readonly logger: Logger,
  ) {
    this.channels = new RedisChannels(config, logger, {
      group: "events",
      names: () => topics.names(),
      onMessage: (topic, message) => this.receive(topic, message),
    });
  }

  /** Resolves after the first attempt, whether or not Redis was there. */
  connect(): Promise<void> {
    return this.channels.connect();
  }

  async send(topic: string, event: Buffer): Promise<void> {
    await this.channels.publish(topic, Buffer.concat([this.sender, event]));
  }

  listen(topic: string): void {
    void this.channels.listen(topic);
  }

  ignore(topic: string): void {
    void this.channels.ignore(topic);
  }

  close(): void {
    this.channels.close();
  }

  private receive(topic: string, message: Buffer): void {
    if (message.subarray(0, SENDER_BYTES).equals(this.sender)) return;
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
