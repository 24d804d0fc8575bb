/**
 * Subscriptions whose events come as HTTP callbacks.
 *
 * A callback's URL names the process that holds the subscription. One that arrives elsewhere goes to
 * that worker through the primary, or to that replica through Redis, and the verdict comes back.
 */
import type { IncomingMessage } from "node:http";
import type { Logger } from "../../common/logger.js";
import type { MemoryBudget } from "../../server/memory/memory-budget.js";
import type { GatewayConfig } from "../config/gateway-config.js";
import { isWorker, oneWorker, workerNumber } from "../lifecycle/workers/every-worker.js";
import type { SubscriptionProtocol } from "../upstream/subscriptions/subscription.js";
import { CallbackRoute } from "./callback-route.js";
import { CallbackSubscription } from "./callback-subscription.js";
import {
  type Courier,
  type Delivery,
  newHolder,
  pathOf,
  type Verdict,
  workerOf,
} from "./delivery.js";
import { OwnAddress } from "./own-address.js";
import type { RedisCourier } from "./redis-courier.js";

const DEFAULT_PATH = "/callback";
/** About what a subscription takes beyond its request. */
const SUBSCRIPTION_BYTES = 3 * 1024;

export class Callbacks {
  readonly route: CallbackRoute["route"];
  readonly address = new OwnAddress();
  private readonly holder = newHolder(workerNumber());
  private readonly subscriptions = new Map<string, CallbackSubscription>();
  /** Nearest first. */
  private readonly couriers: Courier[] = [];
  private redis: RedisCourier | undefined;

  constructor(
    private readonly config: GatewayConfig,
    memory: MemoryBudget,
    private readonly logger: Logger,
  ) {
    const { limits, subgraph_defaults, subgraphs } = config;
    const sizes = [subgraph_defaults, ...Object.values(subgraphs)].map(
      (each) => each.max_response_size ?? 0,
    );
    const deliver = (delivery: Delivery): Promise<Verdict> => this.deliver(delivery);
    const largestEvent = Math.max(...sizes);
    this.route = new CallbackRoute({ limits, largestEvent, memory, logger, deliver }).route;
    this.couriers.push(this.deliverHere);
    if (!isWorker()) return;
    const askWorker = oneWorker("callback", this.deliverHere);
    this.couriers.push((delivery) => askWorker(workerOf(delivery.holder), delivery));
  }

  /** Lets the other replicas reach this one, if the config has a Redis. */
  async connect(): Promise<void> {
    const { redis } = this.config;
    if (!redis?.url) return;
    const { RedisCourier } = await import("./redis-courier.js");
    this.redis = new RedisCourier(redis, this.holder, this.deliverHere, this.logger);
    this.couriers.push(this.redis.deliver);
    await this.redis.connect();
  }

  close(): void {
    this.redis?.close();
  }

  readonly subscribe: SubscriptionProtocol = async (subscription) => {
    const { holder, config, subscriptions } = this;
    subscription.memory.take(SUBSCRIPTION_BYTES + subscription.body.length);
    const base = new URL(
      config.callbacks.url ?? (await this.address.originFor(subscription.origin)),
    );
    if (subscription.closing.cancelled) return;
    const held = new CallbackSubscription(subscription, this.logger);
    const { id } = held;
    subscriptions.set(id, held);
    subscription.closing.add(() => subscriptions.delete(id));
    base.pathname = (base.pathname.replace(/\/$/, "") || DEFAULT_PATH) + pathOf({ holder, id });
    await held.open(base.href, config.callbacks.heartbeat_interval);
  };

  /** The same listener for someone else's server, from whose requests it learns the address. */
  watching<Rest extends unknown[]>(
    listener: (request: IncomingMessage, ...rest: Rest) => void,
  ): typeof listener {
    return (request, ...rest) => {
      this.address.wasReachedBy(request.socket);
      listener(request, ...rest);
    };
  }

  private readonly deliverHere: Courier = async (delivery) => {
    if (delivery.holder !== this.holder) return undefined;
    return this.subscriptions.get(delivery.id)?.receive(delivery) ?? "unknown";
  };

  private async deliver(delivery: Delivery): Promise<Verdict> {
    for (const courier of this.couriers) {
      const verdict = await courier(delivery);
      if (verdict) return verdict;
    }
    return "unknown";
  }
}
