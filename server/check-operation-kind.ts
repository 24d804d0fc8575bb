import type { Operation } from "./document/operation.js";
import { Refusal } from "./refusal.js";
import type { ClientRequest } from "./service.js";

/** Refuses an operation that the request's transport cannot carry. Every service calls this. */
export function checkOperationKind(request: ClientRequest, kind: Operation["kind"]): void {
  if (kind === "mutation" && !request.allowsMutation) {
    request.responseHeaders.push(["allow", "POST"]);
    throw Refusal.of("METHOD_NOT_ALLOWED", "A mutation cannot be sent with GET. Use POST.", 405);
  }
  if (kind === "subscription" && !request.acceptsSubscription) {
    throw Refusal.of(
      "NOT_ACCEPTABLE",
      "A subscription needs a WebSocket, or an Accept header with text/event-stream or " +
        'multipart/mixed;subscriptionSpec="1.0". It cannot be part of a batch.',
      406,
    );
  }
}
