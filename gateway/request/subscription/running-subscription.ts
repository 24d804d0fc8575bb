import type { GraphQLFormattedError } from "graphql";
import { parseJson } from "../../../common/json.js";
import { messageOf } from "../../../common/message-of.js";
import { Cancellation } from "../../../server/cancellation.js";
import { Refusal } from "../../../server/refusal.js";
import { SOURCE_FAILED } from "../../../server/streams/framing.js";
import type { PreparedPlan } from "../../executor/prepared-plan.js";
import type { SubgraphFailure } from "../../executor/send-fetch.js";
import type { Exchange } from "../../policies/policy.js";
import type { SubgraphClient } from "../../upstream/subgraph-client.js";
import type { UpstreamRequest } from "../../upstream/upstream-request.js";
import type { Graph } from "../graph.js";
import type { Hooks } from "../hooks.js";
import { EventJoiner } from "./event-joiner.js";
import type { Feed, OpenFeed } from "./feed.js";
import { planAgain } from "./plan-again.js";

/** A client's subscription. Its connection to the subgraph stays while reloads move it on. */
export class RunningSubscription {
  /** What the plan asks of the subgraph, before any policy has changed it. */
  readonly request: UpstreamRequest;
  private readonly subgraph: SubgraphClient;
  private readonly stop = new Cancellation();
  private joiner: EventJoiner;
  /** Set during a move to a new graph. No event is joined under the old one's guards meanwhile. */
  private moving: Promise<void> | undefined;
  /** Set if a move has failed. It resolves when the client is to be told. */
  private outdated: Promise<void> | undefined;

  constructor(
    graph: Graph,
    private readonly exchange: Exchange,
    plan: PreparedPlan,
    private readonly hooks: Hooks,
  ) {
    this.joiner = new EventJoiner(graph, plan, exchange, this.stop, hooks.wrapFetch);
    this.request = this.joiner.fetcher.prepare(
      graph.engine.subscriptionRequest(plan, exchange.variables),
    );
    this.subgraph = graph.clients.get(this.request.subgraph);
  }

  /** Subscribes with `request` once the first payload is asked for. */
  start(request: UpstreamRequest, open: OpenFeed): AsyncIterator<string> {
    this.joiner.fetcher.settleResponseHeaders(false);
    this.joiner.graph.retirement.add(this.onRetirement);
    this.exchange.request.cancellation.add(this.end);
    let feed: Feed | undefined;
    return {
      next: () => {
        feed ??= open(request, this.joiner, this.stop);
        return this.nextPayload(feed);
      },
    };
  }

  readonly end = (): void => {
    this.joiner.graph.retirement.remove(this.onRetirement);
    this.exchange.request.cancellation.remove(this.end);
    this.stop.cancel();
  };

  private async nextPayload(feed: Feed): Promise<IteratorResult<string>> {
    const event = await feed.take().catch((failure: SubgraphFailure | Refusal) => {
      throw failure instanceof Refusal ? failure : refusalFor(failure, this.request.subgraph);
    });
    while (event && this.moving) await this.moving;
    const payload = event && !this.stop.cancelled ? await feed.join(event, this.joiner) : undefined;
    if (payload !== undefined && !this.stop.cancelled) {
      const errors = event?.isFatal ? errorsIn(payload) : undefined;
      if (errors) throw new Refusal(errors, SOURCE_FAILED);
      return { done: false, value: payload };
    }
    if (!this.outdated) return { done: true, value: undefined };
    await this.outdated;
    throw Refusal.of("SUBSCRIPTION_SCHEMA_RELOAD", "The schema has changed. Subscribe again.");
  }

  /** Left on the old graph, a subscription would keep its guards, URLs and memory for ever. */
  private readonly onRetirement = (): void => {
    this.moving = this.moveTo(this.joiner.graph.newest());
  };

  private async moveTo(graph: Graph): Promise<void> {
    const { exchange, stop, hooks } = this;
    await graph.handover.turn();
    try {
      if (stop.cancelled) return;
      const plan = await planAgain(graph, exchange, hooks.onReload);
      const { subgraph, body } = graph.engine.subscriptionRequest(plan, exchange.variables);
      if (graph.clients.get(subgraph) !== this.subgraph || !body.equals(this.request.body)) {
        throw new Error("It needs another request, or another subgraph.");
      }
      this.joiner = new EventJoiner(graph, plan, exchange, stop, hooks.wrapFetch);
      this.joiner.fetcher.ignoreResponseHeaders();
    } catch (error) {
      const details = { requestId: exchange.request.id, reason: messageOf(error) };
      exchange.logger.debug(details, "A subscription does not fit the new supergraph.");
      this.outdated = graph.handover.timeToEnd();
      stop.cancel();
    } finally {
      this.moving = undefined;
    }
    if (!stop.cancelled) graph.retirement.add(this.onRetirement);
  }
}

function errorsIn(payload: string): GraphQLFormattedError[] | undefined {
  return (parseJson(payload) as { errors?: GraphQLFormattedError[] }).errors;
}

function refusalFor({ code, message, setting }: SubgraphFailure, subgraph: string): Refusal {
  return new Refusal([{ message, extensions: { code, subgraph, setting } }], SOURCE_FAILED);
}
