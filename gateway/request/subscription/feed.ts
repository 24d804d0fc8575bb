import type { Cancellation } from "../../../server/cancellation.js";
import type { SubgraphEvent } from "../../upstream/subscriptions/event-queue.js";
import { subscribe } from "../../upstream/subscriptions/subscribe.js";
import type { UpstreamRequest } from "../../upstream/upstream-request.js";
import type { EventJoiner } from "./event-joiner.js";

/** Where one client's subscription gets its events, and their joins. */
export interface Feed {
  /** The next event, or nothing at the end. Rejects with a `SubgraphFailure` or a `Refusal`. */
  take(): Promise<SubgraphEvent | undefined>;
  /** The client's payload for the event that it took last. May be nothing once it has stopped. */
  join(event: SubgraphEvent, joiner: EventJoiner): Promise<string | undefined>;
}

/** `stop` must fire in the end. */
export type OpenFeed = (request: UpstreamRequest, joiner: EventJoiner, stop: Cancellation) => Feed;

/** On a connection that no other client shares. */
export const openOwnFeed: OpenFeed = (request, { graph }, stop) => {
  const { memory } = request.client;
  const subgraph = graph.clients.get(request.subgraph);
  const events = subscribe(subgraph, request, { stop, memory, callbacks: graph.callbacks });
  return feedOf(events);
};

/** A function of its own, so that the feed does not keep its first graph alive. */
function feedOf(events: Pick<Feed, "take">): Feed {
  return {
    take: () => events.take(),
    join: async ({ body }, joiner) => (await joiner.join(body)).payload,
  };
}
