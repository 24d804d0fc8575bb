import { remember } from "../../../../common/remember.js";
import type { SubgraphClient } from "../../../upstream/subgraph-client.js";
import { subscribe } from "../../../upstream/subscriptions/subscribe.js";
import type { OpenFeed } from "../feed.js";
import { SharedStream } from "./shared-stream.js";
import { streamKey } from "./sharing-keys.js";
import { Subscriber } from "./subscriber.js";

type Streams = Map<string, SharedStream>;

/** A client outlives reloads, so new subscribers find the streams that an earlier graph opened. */
const bySubgraph = new WeakMap<SubgraphClient, Streams>();

/** On the stream of an equal subscription, or on a new one that later ones may share. */
export const openSharedFeed: OpenFeed = (request, joiner, stop) => {
  const { clients, limits, callbacks } = joiner.graph;
  const subgraph = clients.get(request.subgraph);
  const streams = remember(bySubgraph, subgraph, (): Streams => new Map());
  const key = streamKey(request, joiner);
  let stream = streams.get(key);
  if (!stream?.isOpen) {
    // It pays for itself, so that it does not depend on the subscriber that came first.
    const memory = request.client.memory.budget.open();
    stream = new SharedStream(memory, limits.max_stream_buffer, (stop) =>
      subscribe(subgraph, request, { stop, memory, callbacks }),
    );
    list(streams, key, stream);
  }
  return new Subscriber(stream, stop);
};

function list(streams: Streams, key: string, stream: SharedStream): void {
  streams.set(key, stream);
  stream.closing.add(() => {
    if (streams.get(key) === stream) streams.delete(key);
  });
}
