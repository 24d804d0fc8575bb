import { isJsonObject, jsonIn, stringifyJson } from "../../../common/json.js";
import type { SubgraphEvent } from "./subscription.js";

/** The end of a stream, from whatever a server gives as its cause: errors, one error, or text. */
export function fatalEvent(cause: string): SubgraphEvent {
  const value = jsonIn(cause) ?? cause;
  const errors = isJsonObject(value)
    ? (value.errors ?? { message: value.reason ?? value.error, ...value })
    : value;
  const list = Array.isArray(errors) ? errors : [errors];
  return {
    body: Buffer.from(stringifyJson({ errors: list.length > 0 ? list : [{}] })),
    isFatal: true,
  };
}
