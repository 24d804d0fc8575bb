import type { StreamReply } from "../../../server/service.js";
import { watchEnd } from "../../../server/streams/watch-end.js";
import type { PreparedPlan } from "../../executor/prepared-plan.js";
import type { Exchange } from "../../policies/policy.js";
import type { Graph } from "../graph.js";
import type { Hooks } from "../hooks.js";
import { openOwnFeed } from "./feed.js";
import { RunningSubscription } from "./running-subscription.js";

/** Subscribes to a subgraph, and joins its events with the other subgraphs' fields, one by one. */
export async function subscriptionReply(
  graph: Graph,
  exchange: Exchange,
  plan: PreparedPlan,
  hooks: Hooks,
): Promise<StreamReply> {
  const subscription = new RunningSubscription(graph, exchange, plan, hooks);
  let { request } = subscription;
  for (const policy of hooks.onSubscribe) {
    request = (await policy.onSubscribe?.(exchange, request)) ?? request;
  }
  const open = graph.clients.get(request.subgraph).settings.share_subscriptions
    ? (await import("./sharing/open-shared-feed.js")).openSharedFeed
    : openOwnFeed;
  return {
    kind: "subscription",
    payloads: watchEnd(subscription.start(request, open), subscription.end),
  };
}
