import { GraphQLError } from "graphql";

/** The subgraph's own code broke a contract. The message holds no data, so clients may see it. */
export function contractError(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: "INTERNAL_SERVER_ERROR" } });
}

/** The caller sent a representation that cannot be used. */
export function representationError(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: "BAD_USER_INPUT" } });
}

/** An error that arose further down, in another service, and nulled all up to where it is thrown. */
export class ErrorBelow extends GraphQLError {
  /** @param below What the response adds to the error's path. */
  constructor(
    override readonly cause: GraphQLError,
    readonly below: readonly (string | number)[],
  ) {
    super(cause.message, { extensions: cause.extensions, originalError: cause });
  }
}

/** In a list of results only an `Error` marks a failure, so whatever was thrown must become one. */
export function asError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  return new Error("Something that is not an Error was thrown.", { cause: thrown });
}
