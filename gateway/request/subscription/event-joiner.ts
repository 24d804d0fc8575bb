import pLimit, { type LimitFunction } from "p-limit";
import { remember } from "../../../common/remember.js";
import type { Cancellation } from "../../../server/cancellation.js";
import type { PreparedPlan } from "../../executor/prepared-plan.js";
import type { SendFetch } from "../../executor/send-fetch.js";
import { asOneLine } from "../../executor/write-payload.js";
import type { Exchange, Policy } from "../../policies/policy.js";
import { Fetcher } from "../fetcher.js";
import type { Graph } from "../graph.js";

/** One event wakes all of a plan's subscribers, and each join that has begun holds an arena. */
const MOST_JOINS_OF_A_PLAN = 1024;
const limits = new WeakMap<PreparedPlan, LimitFunction>();

/** Joins a subscription's events with the other subgraphs' fields, on one graph. */
export class EventJoiner {
  readonly fetcher: Fetcher;
  private readonly limit: LimitFunction;

  constructor(
    readonly graph: Graph,
    private readonly plan: PreparedPlan,
    private readonly exchange: Exchange,
    stop: Cancellation,
    wrappers: readonly Policy[],
  ) {
    this.fetcher = new Fetcher(exchange, graph.clients, stop, wrappers);
    this.limit = remember(limits, plan, () => pLimit(MOST_JOINS_OF_A_PLAN));
  }

  /** Resolves to the client's payload. */
  join(event: Uint8Array): Promise<string> {
    return this.limit(() => this.execute(event));
  }

  private async execute(body: Uint8Array): Promise<string> {
    const { graph, exchange, fetcher } = this;
    const { variables, request: client } = exchange;
    const send: SendFetch = (request) => {
      if (request.kind !== "subscription") return fetcher.send(request);
      const subgraph = graph.clients.get(request.subgraph);
      return Promise.resolve(subgraph.masked({ status: 200, headers: {}, body }, client.id));
    };
    const answer = await graph.engine.execute(this.plan, {
      variables,
      send,
      memory: client.memory,
    });
    const payload = asOneLine(answer.body);
    exchange.errorCount += answer.errorCount;
    answer.release();
    return payload;
  }
}
