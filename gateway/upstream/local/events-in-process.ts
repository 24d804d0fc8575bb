import { parseJson, stringifyJson } from "../../../common/json.js";
import type { InProcessServer } from "../../../server/in-process/in-process-server.js";
import { incomingHeaders } from "../../../server/in-process/incoming-headers.js";
import type { ConnectionParams } from "../../../server/service.js";
import type { SendBuffer } from "../../../server/streams/send-buffer.js";
import type { Payload, Sink } from "../../../server/streams/stream-pump.js";
import { textOf } from "../../../server/streams/text-of.js";
import { tooLarge } from "../failures.js";
import type { Subscription } from "../subscriptions/subscription.js";

/** Subscribes to a subgraph in this process, which is told what a connection would tell it. */
export function eventsInProcess(server: InProcessServer, subscription: Subscription): void {
  const { settings, body, headers, initPayload, events, closing } = subscription;
  const exchange = server.open({
    onResponse(response) {
      if (response.status === 200) push(response.body, subscription);
      else events.pushCause(textOf(response.body));
      events.complete();
    },
    onStream: (buffer) => sinkFor(buffer, subscription),
  });
  closing.add(() => exchange.cancel());
  subscription.onOpen();
  const connectionParams = settings.subscription_protocol.endsWith("websocket")
    ? (parseJson(stringifyJson(initPayload)) as ConnectionParams)
    : undefined;
  void exchange.run({ body, headers: incomingHeaders(headers), connectionParams });
}

/** While the queue is full, events count as unsent, so the subgraph waits and then cuts off. */
function sinkFor(buffer: SendBuffer, subscription: Subscription): Sink {
  const { events } = subscription;
  let unsent: (() => void)[] | undefined;
  events.source = {
    pause() {
      unsent ??= [];
    },
    resume() {
      for (const onSent of unsent ?? []) onSent();
      unsent = undefined;
    },
  };
  return {
    buffer,
    next(payload) {
      const onSent = unsent && buffer.add(payload.length);
      if (onSent) unsent?.push(onSent);
      push(payload, subscription);
    },
    end(refusal) {
      if (refusal) events.pushCause(stringifyJson(refusal.errors));
      else events.complete();
    },
  };
}

function push(payload: Payload, { settings, events, fail }: Subscription): void {
  if (Buffer.byteLength(payload) > settings.max_response_size) fail(tooLarge(settings.name));
  else events.push(textOf(payload));
}
