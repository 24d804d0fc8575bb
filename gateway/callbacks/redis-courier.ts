import { isJsonObject, jsonIn } from "../../common/json.js";
import type { Logger } from "../../common/logger.js";
import { type Published, RedisChannels } from "../../server/redis/redis-channels.js";
import type { RedisConfig } from "../../server/redis/redis-config.js";
import type { Courier, Delivery, Verdict } from "./delivery.js";

const ANSWER_TIMEOUT_MS = 5000;

type Message =
  | { readonly number: number; readonly from: string; readonly delivery: Delivery }
  | { readonly number: number; readonly verdict: Verdict | undefined };

/** Takes callbacks to other replicas. Each process listens on a channel that has its holder's name. */
export class RedisCourier {
  private readonly channels: RedisChannels;
  private readonly waiting = new Map<number, (verdict: Verdict | undefined) => void>();
  private lastNumber = 0;

  constructor(
    config: RedisConfig,
    private readonly holder: string,
    private readonly deliverHere: Courier,
    logger: Logger,
  ) {
    this.channels = new RedisChannels(config, logger, {
      group: "callbacks",
      names: () => [holder],
      onMessage: (_name, message) => void this.receive(message.toString()),
    });
  }

  connect(): Promise<void> {
    return this.channels.connect();
  }

  readonly deliver: Courier = (delivery) => {
    const number = ++this.lastNumber;
    let timer: NodeJS.Timeout;
    return new Promise<Verdict | undefined>((resolve, reject) => {
      timer = setTimeout(() => reject(new Error("A replica did not answer.")), ANSWER_TIMEOUT_MS);
      this.waiting.set(number, resolve);
      void this.send(delivery.holder, { number, from: this.holder, delivery }).then((outcome) => {
        if (outcome === "sent") return;
        // To say that there is no such holder would end the subscription for good.
        if (outcome === "unheard" && !this.channels.isRecovering) resolve(undefined);
        else reject(new Error("Redis is not available, or has only just come back."));
      });
    }).finally(() => {
      clearTimeout(timer);
      this.waiting.delete(number);
    });
  };

  close(): void {
    this.channels.close();
  }

  private send(holder: string, message: Message): Promise<Published> {
    return this.channels.publish(holder, JSON.stringify(message));
  }

  private async receive(text: string): Promise<void> {
    const message = jsonIn(text) as Message;
    if (!isJsonObject(message)) return;
    const { number } = message;
    if (!("delivery" in message)) return this.waiting.get(number)?.(message.verdict);
    const verdict = await this.deliverHere(message.delivery).catch(() => undefined);
    await this.send(message.from, { number, verdict });
  }
}
