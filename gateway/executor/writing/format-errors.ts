import type { GraphQLFormattedError } from "graphql";
import type { Failure } from "../memory/field-errors.js";
import type { FoundError } from "./error-finder.js";

/** The errors of one payload: those with a place, then the unlocated ones that have found none. */
export function formatErrors(
  found: readonly FoundError[],
  unlocated: readonly Failure[],
): GraphQLFormattedError[] {
  const shown = new Set(found.map(({ failure }) => failure));
  return [
    ...found.map(formatError),
    ...new Set(unlocated.filter((failure) => !shown.has(failure))),
  ];
}

function formatError({ failure, path, field }: FoundError): GraphQLFormattedError {
  // One location, since a field may be repeated thousands of times. Huge documents keep none.
  const token = field?.nodes[0]?.loc?.startToken;
  return {
    message: failure.message,
    ...(token && { locations: [{ line: token.line, column: token.column }] }),
    ...(path.length > 0 && { path }),
    extensions: failure.extensions,
  };
}
