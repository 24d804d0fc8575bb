import { endpointOf } from "../../../common/endpoint.js";
import { SubgraphFailure } from "../../executor/send-fetch.js";
import { cancelled, timedOut, unavailable } from "../failures.js";
import type { SubgraphClient } from "../subgraph-client.js";
import type { SubgraphSettings } from "../subgraph-settings.js";
import type { UpstreamRequest } from "../upstream-request.js";
import type { SubgraphEvent, SubscriptionProtocol } from "./subscription.js";
import { withFatalErrors } from "./with-fatal-errors.js";

/**
 * A subgraph's events, on a connection that no other client shares. It ends quietly when the
 * request is cancelled, and throws a `SubgraphFailure` when the connection fails.
 */
export async function* subscribe(
  client: SubgraphClient,
  { body, headers, cancellation }: UpstreamRequest,
  clientPayload: unknown,
): AsyncGenerator<SubgraphEvent> {
  const { settings } = client;
  const protocol = await protocolOf(settings);
  if (cancellation?.cancelled) return;

  const closer = new AbortController();
  const close = (): void => closer.abort(cancelled());
  const timer = setTimeout(() => closer.abort(timedOut(settings.name)), settings.timeout);
  cancellation?.add(close);
  const endpoint = endpointOf((settings.subscription_url ?? settings.url).replace(/^ws/i, "http"));
  const payloads = { none: {}, client: clientPayload ?? {}, headers };
  try {
    const events = protocol({
      ...endpoint,
      settings,
      body,
      headers: { ...headers, ...endpoint.headers },
      initPayload: payloads[settings.subscription_init_payload],
      signal: closer.signal,
      onOpen: () => clearTimeout(timer),
    });
    yield* withFatalErrors(events);
  } catch (error) {
    if (cancellation?.cancelled) return;
    const cause: unknown = closer.signal.reason ?? error;
    const failure = cause instanceof SubgraphFailure ? cause : unavailable(settings.name, cause);
    client.logFailure(failure);
    throw failure;
  } finally {
    clearTimeout(timer);
    cancellation?.remove(close);
    close();
  }
}

async function protocolOf(settings: SubgraphSettings): Promise<SubscriptionProtocol> {
  return settings.subscription_protocol === "sse"
    ? (await import("./events-over-sse.js")).eventsOverSse
    : (await import("./events-over-websocket.js")).eventsOverWebSocket;
}
