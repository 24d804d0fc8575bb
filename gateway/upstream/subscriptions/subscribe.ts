import { endpointOf } from "../../../common/endpoint.js";
import { Cancellation } from "../../../server/cancellation.js";
import type { MemoryAccount } from "../../../server/memory/memory-account.js";
import { SubgraphFailure } from "../../executor/send-fetch.js";
import { timedOut, unavailable } from "../failures.js";
import type { SubgraphClient } from "../subgraph-client.js";
import type { SubgraphSettings } from "../subgraph-settings.js";
import type { UpstreamRequest } from "../upstream-request.js";
import { EventQueue } from "./event-queue.js";
import type { SubscriptionProtocol } from "./subscription.js";

export interface SubscribeOptions {
  /** Ends the events quietly. It must fire in the end. */
  readonly stop: Cancellation;
  readonly memory: MemoryAccount;
  /** Set if any subgraph uses callbacks. */
  readonly callbacks: SubscriptionProtocol | undefined;
}

/** A subgraph's events, on a connection of their own. They end with a `SubgraphFailure` if it fails. */
export function subscribe(
  subgraph: SubgraphClient,
  { body, headers, client }: UpstreamRequest,
  { stop, memory, callbacks }: SubscribeOptions,
): EventQueue {
  const { settings } = subgraph;
  const events = new EventQueue(memory);
  const closing = new Cancellation();
  const fail = (cause: unknown): void => {
    if (events.isEnded) return;
    const failure = cause instanceof SubgraphFailure ? cause : unavailable(settings.name, cause);
    subgraph.logFailure(failure);
    events.end(failure);
    closing.cancel();
  };
  const timer = setTimeout(() => fail(timedOut(settings.name)), settings.timeout);
  const onOpen = (): void => clearTimeout(timer);
  closing.add(onOpen);
  stop.add(() => {
    events.end();
    closing.cancel();
  });

  const endpoint = endpointOf((settings.subscription_url ?? settings.url).replace(/^ws/i, "http"));
  const payloads = { none: {}, client: client.connectionParams ?? {}, headers };
  const subscription = {
    ...endpoint,
    route: settings.server ? undefined : settings.routeTo?.(endpoint.origin),
    settings,
    body,
    headers: { ...headers, ...endpoint.headers },
    initPayload: payloads[settings.subscription_init_payload],
    memory,
    events,
    closing,
    onOpen,
    fail,
  };
  protocolOf(settings, callbacks)
    .then((protocol) => (closing.cancelled ? undefined : protocol(subscription)))
    .catch(fail);
  return events;
}

async function protocolOf(
  settings: SubgraphSettings,
  callbacks: SubscriptionProtocol | undefined,
): Promise<SubscriptionProtocol> {
  const { server } = settings;
  if (server) {
    const { eventsInProcess } = await import("../local/events-in-process.js");
    return (subscription) => eventsInProcess(server, subscription);
  }
  if (callbacks && settings.subscription_protocol === "callback") return callbacks;
  return settings.subscription_protocol === "sse"
    ? (await import("./events-over-sse.js")).eventsOverSse
    : (await import("./events-over-websocket.js")).eventsOverWebSocket;
}
