import type { GraphQLObjectType } from "graphql";
import { MappedStream } from "../../../runtime/serve/mapped-stream.js";
import type { ExposedService } from "../schema/exposed-service.js";
import type { Caller, Service, ServiceResponse } from "../service.js";
import { valueIn } from "./fetched.js";
import { printRequest } from "./print-request.js";
import { errorFrom, readResponse } from "./read-response.js";
import { type Pick, Selection } from "./selection.js";

/**
 * Asks for root fields in one request, and gives the value or the `Error` of each.
 * Undefined means that its value was lost to an error in another.
 */
export async function ask(
  { entry, service }: ExposedService<Service>,
  type: GraphQLObjectType,
  picks: readonly Pick[],
  caller: Caller,
): Promise<unknown[]> {
  const selection = Selection.of(type, picks);
  const kind = type === service.schema.getMutationType() ? "mutation" : "query";
  const response = await service.execute(printRequest(selection, kind), caller);
  return valuesIn(response, selection, picks, entry.name, caller);
}

/** Subscribes to a root field. Each event holds the field's value, or the `Error` in its place. */
export async function listen(
  { entry, service }: ExposedService<Service>,
  type: GraphQLObjectType,
  picks: readonly Pick[],
  caller: Caller,
): Promise<AsyncIterable<{ value: unknown }>> {
  const selection = Selection.of(type, picks);
  const closing = new AbortController();
  const close = (): void => closing.abort();
  caller.signal?.throwIfAborted();
  caller.signal?.addEventListener("abort", close, { signal: closing.signal });
  const request = printRequest(selection, "subscription");
  const responses = await service.subscribe?.(request, { ...caller, signal: closing.signal });
  return new MappedStream(responses as AsyncIterable<ServiceResponse>, {
    map: (response) => ({ value: valuesIn(response, selection, picks, entry.name, caller)[0] }),
    onEnd: close,
    onCloseFailure: (err) =>
      caller.logger.warn({ service: entry.name, err }, "A subscription did not close cleanly."),
  });
}

function valuesIn(
  response: ServiceResponse,
  selection: Selection,
  picks: readonly Pick[],
  service: string,
  caller: Caller,
): unknown[] {
  const { root, stray } = readResponse(selection, response);
  const values = picks.map(({ property }) => valueIn(root, property));

  // An error with no path, such as a refused token, is about every field that has no value.
  const general = stray[0] && errorFrom(stray[0]);
  if (general && values.every((value) => value === undefined || value === null)) {
    return picks.map(() => general);
  }
  if (general) {
    const fields = { service, errors: stray.map(({ message }) => message) };
    caller.logger.warn(fields, "A service sent errors that belong to no field.");
  }
  return values;
}
