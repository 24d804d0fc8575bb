import type { GraphQLError } from "graphql";
import { publicExtensions } from "../services/public-extensions.js";
import type { Caller, ServiceError } from "../services/service.js";
import { serviceFailure } from "../services/service-failure.js";

/** An error of a stitched schema's execution, with no address or stack trace. */
export function forClients(error: GraphQLError, service: string, caller: Caller): ServiceError {
  const { path } = error;
  const cause = singleCause(error);
  const { message, extensions } = cause as Partial<GraphQLError> & Error;
  // The HTTP executor's own failures describe its request, and quote addresses and error pages.
  if (Object(extensions?.request).method === undefined) {
    return { message, path, extensions: publicExtensions(extensions), cause };
  }
  const failure = serviceFailure(service, "got no usable answer from a subschema", caller, {
    cause: message,
  });
  return { message: failure.message, path, extensions: failure.extensions };
}

/** Stitching joins the errors under one null. The last is the one that caused it. */
function singleCause(error: Error): Error {
  for (let inner: Error | undefined = error; inner; inner = (inner as GraphQLError).originalError) {
    if (inner instanceof AggregateError && inner.errors[0]) return singleCause(inner.errors.at(-1));
  }
  return error;
}
