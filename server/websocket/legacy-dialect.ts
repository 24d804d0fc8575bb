import { isJsonObject, stringifyJson } from "../../common/json.js";
import { badRequest } from "../read-params.js";
import type { Refusal } from "../refusal.js";
import type { ClientMessage, Dialect, OperationId } from "./dialect.js";

/** The protocol of `subscriptions-transport-ws`, whose subprotocol has the newer library's name. */
export const LEGACY_DIALECT: Dialect = {
  subprotocol: "graphql-ws",
  next: "data",
  // Its client sends an operation at once, even while it still waits for its own init payload.
  isLenient: true,
  keepAlive: '{"type":"ka"}',
  read,
  failure(refusal) {
    // A faulty document or variable is a result here, as it is over HTTP.
    if (refusal.status !== undefined) return [["error", stringifyJson(asOneError(refusal))]];
    return [["data", stringifyJson({ errors: refusal.errors })], ["complete"]];
  },
  connectionError: (refusal) =>
    stringifyJson({ type: "connection_error", payload: asOneError(refusal) }),
};

function read(message: unknown): ClientMessage {
  if (!isJsonObject(message)) throw badRequest("A message must be a JSON object.");
  const { type, id, payload } = message;
  if (type === "start") return { type: "subscribe", id: checkedId(id), payload };
  if (type === "stop") return { type: "complete", id: checkedId(id) };
  if (type === "connection_terminate") return { type };
  if (type === "connection_init") {
    if (payload === undefined || payload === null || isJsonObject(payload))
      return { type, payload };
    throw badRequest('The payload of "connection_init" must be an object.');
  }
  throw badRequest('The "type" must be connection_init, start, stop or connection_terminate.');
}

function checkedId(id: unknown): OperationId {
  if (typeof id === "string" || typeof id === "number") return id;
  throw badRequest('The "id" must be a string or a number.');
}

/** The protocol has room for one error. Its own client also looks for a list in that. */
function asOneError({ errors }: Refusal): object {
  return { ...errors[0], errors: errors.length > 1 ? errors : undefined };
}
