import { isJsonObject, jsonIn, stringifyJson } from "../../../common/json.js";

/** A GraphQL response, from whatever a server gives as a failure's cause: errors, one error, or text. */
export function errorsOfCause(cause: string): string {
  const value = jsonIn(cause) ?? cause;
  const errors = isJsonObject(value)
    ? (value.errors ?? { message: value.reason ?? value.error, ...value })
    : value;
  const list = Array.isArray(errors) ? errors : [errors];
  return stringifyJson({ errors: list.length > 0 ? list : [{}] });
}
