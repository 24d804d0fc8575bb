import type { GraphQLFormattedError } from "graphql";
import { parseJson } from "../common/json.js";
import { Cancellation } from "../server/cancellation.js";
import { Refusal } from "../server/refusal.js";
import type { StreamReply } from "../server/service.js";
import { SOURCE_FAILED } from "../server/streams/framing.js";
import type { PreparedPlan } from "./executor/prepared-plan.js";
import { type SendFetch, SubgraphFailure } from "./executor/send-fetch.js";
import { asOneLine } from "./executor/write-payload.js";
import { Fetcher } from "./fetcher.js";
import type { Graph } from "./graph.js";
import type { Hooks } from "./hooks.js";
import type { Exchange } from "./policies/policy.js";
import { subscribe } from "./upstream/subscriptions/subscribe.js";
import { watchEnd } from "./watch-end.js";

/** Subscribes to a subgraph, and joins its events with the other subgraphs' fields, one by one. */
export async function subscriptionReply(
  graph: Graph,
  exchange: Exchange,
  plan: PreparedPlan,
  hooks: Hooks,
): Promise<StreamReply> {
  const { engine, clients, retirement } = graph;
  const { request: client, variables } = exchange;
  const stop = new Cancellation();
  const fetcher = new Fetcher(exchange, clients, stop, hooks.wrapFetch);
  let request = fetcher.prepare(engine.subscriptionRequest(plan, variables));
  for (const policy of hooks.onSubscribe) {
    request = (await policy.onSubscribe?.(exchange, request)) ?? request;
  }
  fetcher.settleResponseHeaders(false);

  async function join(event: Uint8Array): Promise<string> {
    const response = clients
      .get(request.subgraph)
      .masked({ status: 200, headers: {}, body: event }, client.id);
    const send: SendFetch = (it) =>
      it.kind === "subscription" ? Promise.resolve(response) : fetcher.send(it);
    const answer = await engine.execute(plan, { variables, send });
    const payload = asOneLine(answer.body);
    exchange.errorCount += answer.errorCount;
    answer.release();
    return payload;
  }

  async function* payloads(): AsyncGenerator<string> {
    const { subgraph } = request;
    try {
      const events = subscribe(clients.get(subgraph), request, client.connectionParams);
      for await (const { body, isFatal } of events) {
        const payload = await join(body);
        if (stop.cancelled) break;
        const errors = isFatal ? errorsIn(payload) : undefined;
        if (errors) throw new Refusal(errors, SOURCE_FAILED);
        yield payload;
      }
    } catch (error) {
      throw error instanceof SubgraphFailure ? refusalFor(error, subgraph) : error;
    }
    // Left on the old graph, a subscription would keep its guards and URLs for ever.
    if (retirement.cancelled) {
      throw Refusal.of("SUBSCRIPTION_SCHEMA_RELOAD", "The schema has changed. Subscribe again.");
    }
  }

  const end = (): void => {
    retirement.remove(end);
    client.cancellation.remove(end);
    stop.cancel();
  };
  retirement.add(end);
  client.cancellation.add(end);
  return { kind: "subscription", payloads: watchEnd(payloads(), end) };
}

function errorsIn(payload: string): GraphQLFormattedError[] | undefined {
  return (parseJson(payload) as { errors?: GraphQLFormattedError[] }).errors;
}

function refusalFor({ code, message, setting }: SubgraphFailure, subgraph: string): Refusal {
  return new Refusal([{ message, extensions: { code, subgraph, setting } }], SOURCE_FAILED);
}
