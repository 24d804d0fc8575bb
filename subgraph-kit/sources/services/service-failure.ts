import { GraphQLError } from "graphql";
import type { Caller } from "./service.js";

const logged = new WeakMap<Caller, string>();

/** Logs what went wrong with a service, and gives the error for the client. `cause` is only logged. */
export function serviceFailure(
  service: string,
  reason: string,
  caller: Caller,
  { code = "SERVICE_FAILED", cause }: { code?: string; cause?: string } = {},
): GraphQLError {
  const message = `The service "${service}" ${reason}.`;
  // Every key of a batch may fail in the same way.
  if (logged.get(caller) !== message) caller.logger.error({ service, cause }, message);
  logged.set(caller, message);
  return new GraphQLError(message, { extensions: { code } });
}

export function serviceTimeout(service: string, caller: Caller): GraphQLError {
  return serviceFailure(service, 'did not answer within its "timeout"', caller, {
    code: "SERVICE_TIMEOUT",
  });
}
