import pLimit, { type LimitFunction } from "p-limit";
import { remember } from "../../../common/remember.js";
import type { Cancellation } from "../../../server/cancellation.js";
import type { PreparedPlan } from "../../executor/prepared-plan.js";
import type { SendFetch } from "../../executor/send-fetch.js";
import { asOneLine } from "../../executor/write-payload.js";
import type { Exchange, Policy } from "../../policies/policy.js";
import { isForOneClient } from "../../upstream/headers/is-for-one-client.js";
import { Fetcher } from "../fetcher.js";
import type { Graph } from "../graph.js";

/** One event wakes all of a plan's subscribers, and each join that has begun holds an arena. */
const MOST_JOINS_OF_A_PLAN = 1024;
const limits = new WeakMap<PreparedPlan, LimitFunction>();

export interface Joined {
  /** For the client. */
  readonly payload: string;
  readonly errorCount: number;
  /** Whether a subgraph has marked its part as private. */
  readonly isForOneClient: boolean;
}

/** Joins a subscription's events with the other subgraphs' fields, on one graph. */
export class EventJoiner {
  readonly fetcher: Fetcher;
  /** Whether a plugin takes part in the fetches, which no other client's join can then stand for. */
  readonly isPerClient: boolean;
  private readonly limit: LimitFunction;

  constructor(
    readonly graph: Graph,
    readonly plan: PreparedPlan,
    readonly exchange: Exchange,
    stop: Cancellation,
    wrappers: readonly Policy[],
  ) {
    this.fetcher = new Fetcher(exchange, graph.clients, stop, wrappers);
    this.isPerClient = wrappers.some((policy) => policy.fetchesPerClient);
    this.limit = remember(limits, plan, () => pLimit(MOST_JOINS_OF_A_PLAN));
  }

  join(event: Uint8Array): Promise<Joined> {
    return this.limit(() => this.execute(event));
  }

  private async execute(body: Uint8Array): Promise<Joined> {
    const { graph, exchange, fetcher } = this;
    const { variables, request: client } = exchange;
    let isPrivate = false;
    const send: SendFetch = async (request) => {
      if (request.kind === "subscription") {
        const subgraph = graph.clients.get(request.subgraph);
        return subgraph.masked({ status: 200, headers: {}, body }, client.id);
      }
      const response = await fetcher.send(request);
      isPrivate ||= isForOneClient(response);
      return response;
    };
    const answer = await graph.engine.execute(this.plan, {
      variables,
      send,
      memory: client.memory,
    });
    const payload = asOneLine(answer.body);
    exchange.errorCount += answer.errorCount;
    answer.release();
    return { payload, errorCount: answer.errorCount, isForOneClient: isPrivate };
  }
}
