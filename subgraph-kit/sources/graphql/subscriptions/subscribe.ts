import { GraphQLError } from "graphql";
import { stringifyJson } from "../../../../common/json.js";
import { type Connection, reasonOf } from "../../services/connection.js";
import { errorFrom } from "../../services/forwarding/read-response.js";
import type { ServiceRequest, ServiceResponse, Subscriber } from "../../services/service.js";
import { serviceTimeout } from "../../services/service-failure.js";
import { responseIn } from "../response-in.js";
import { overSse } from "./over-sse.js";
import { overWebSocket } from "./over-websocket.js";
import { type Events, StreamFault, StreamRefusal, type StreamRequest } from "./stream-request.js";

/** Subscribes over WebSocket, or over SSE if the service takes no socket. */
export async function subscribe(
  connection: Connection,
  path: string | undefined,
  { query, variables }: ServiceRequest,
  caller: Subscriber,
): Promise<AsyncIterable<ServiceResponse>> {
  const { address, config } = connection;
  const closing = new AbortController();
  const close = (): void => closing.abort();
  caller.signal.throwIfAborted();
  caller.signal.addEventListener("abort", close);
  const request: StreamRequest = {
    url: new URL(address.url.origin + (path ?? address.url.pathname + address.url.search)),
    headers: connection.headersFor(caller),
    body: stringifyJson({ query, variables }),
    maxEventSize: config.max_response_size,
    signal: closing.signal,
  };

  const failure = (error: unknown): GraphQLError => {
    if (caller.signal.aborted) return new GraphQLError("The client has left.");
    if (closing.signal.aborted) return serviceTimeout(connection.name, caller);
    if (error instanceof StreamFault) return connection.failure(error.message, caller);
    if (!(error instanceof StreamRefusal)) return connection.failure(reasonOf(error), caller);
    const [first] = responseIn(error.response, address)?.errors ?? [];
    if (first) return errorFrom(first);
    return connection.failure("takes subscriptions neither over WebSocket nor over SSE", caller);
  };

  async function* responsesIn(events: Events): AsyncIterable<ServiceResponse> {
    try {
      for await (const event of events) {
        const response = responseIn(event, address);
        if (!response) throw new StreamFault("sent an event that is no GraphQL response");
        yield response;
      }
    } catch (error) {
      throw failure(error);
    } finally {
      close();
    }
  }

  const timer = setTimeout(close, config.timeout);
  try {
    return responsesIn((await overWebSocket(request)) ?? (await overSse(request)));
  } catch (error) {
    const reason = failure(error);
    close();
    throw reason;
  } finally {
    clearTimeout(timer);
  }
}
