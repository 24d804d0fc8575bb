import { stringifyJson } from "../../../../common/json.js";
import { remember } from "../../../../common/remember.js";
import { fingerprint, headersText } from "../../../policies/fingerprint.js";
import type { HeaderMap, UpstreamRequest } from "../../../upstream/upstream-request.js";
import type { Graph } from "../../graph.js";
import type { EventJoiner } from "../event-joiner.js";

const graphIds = new WeakMap<Graph, number>();
const joinKeys = new WeakMap<EventJoiner, string>();
let lastId = 0;

/** Equal for subscriptions that may share a stream. `request` is as the plugins have left it. */
export function streamKey(request: UpstreamRequest, joiner: EventJoiner): string {
  const { settings } = joiner.graph.clients.get(request.subgraph);
  const isPayloadSent = settings.subscription_init_payload === "client";
  const initPayload = isPayloadSent ? (request.client.connectionParams ?? {}) : undefined;
  return keyOf([inputsOf(joiner), fingerprint(request.body), sent(request.headers), initPayload]);
}

/** Equal for subscribers whose joins of one event are the same. A reload changes it. */
export function joinKey(joiner: EventJoiner): string {
  return remember(joinKeys, joiner, () =>
    keyOf([remember(graphIds, joiner.graph, () => ++lastId), inputsOf(joiner)]),
  );
}

/** All that shapes the plan and its fetches, and who the user is. */
function inputsOf({ exchange, plan, fetcher }: EventJoiner): unknown[] {
  const { query, request, variables, claims, denied, labels = [] } = exchange;
  const subgraphs = new Set(plan.fetches.map(({ subgraph }) => subgraph.name));
  const headers = [...subgraphs].map((name) => [name, sent(fetcher.headersFor(name))]);
  const name = exchange.operation?.name ?? request.operationName;
  return [query, name, variables, claims, denied?.key, [...labels].sort(), headers];
}

/** A trace's context differs for every request, and does not change the events. */
function sent({ traceparent, tracestate, ...headers }: HeaderMap): string {
  return headersText(headers);
}

function keyOf(parts: unknown[]): string {
  try {
    return fingerprint(stringifyJson(parts));
  } catch {
    // A plugin's claims need not be JSON, and what cannot be compared is not shared.
    return String(++lastId);
  }
}
