import type {
  ExecutionResult,
  FormattedExecutionResult,
  GraphQLError,
  GraphQLFormattedError,
} from "graphql";
import { messageOf } from "../../../common/message-of.js";
import { Refusal } from "../../../server/refusal.js";
import { ErrorBelow } from "../errors.js";
import type { BaseContext } from "../types.js";
import type { ServerConfig } from "./server-config.js";

const INTERNAL = "INTERNAL_SERVER_ERROR";

/** Executors say this of a client's mistake with a plain error. It never names a value. */
const FROM_EXECUTOR = /^Argument "\w+" of /;
/** These are `GraphQLError`s from an executor, but they quote what a resolver returned. */
const QUOTES_RESULT =
  /^("?\w+"? |Enum "\w+" )cannot represent |^Expected value of type |^Abstract type /;

/** Logs the errors of one request that nobody meant a client to see, and hides their messages. */
export class ErrorMask {
  private logged: Set<unknown> | undefined;

  constructor(
    private readonly request: BaseContext,
    private readonly config: Pick<ServerConfig, "mask_errors" | "showsCauses">,
  ) {}

  format({ errors, ...rest }: ExecutionResult): FormattedExecutionResult {
    if (!errors?.length) return rest;
    // A subscription has one mask for all its events.
    this.logged = new Set();
    return { ...rest, errors: errors.map((error) => this.formatError(error)) };
  }

  /** For what was thrown outside any field: by the context's factory, a hook or a stream. */
  refusal(thrown: unknown): Refusal {
    if (thrown instanceof Refusal) return thrown;
    if (!isGraphQLError(thrown)) return new Refusal([this.hide(thrown, {})], 500);
    // Apollo Server and Yoga take the status from the same place.
    const { http, ...extensions } = thrown.extensions;
    const { status } = (http ?? {}) as { status?: number };
    const isStatus = Number.isInteger(status) && Number(status) >= 200 && Number(status) < 600;
    return new Refusal([{ message: thrown.message, extensions }], isStatus ? status : undefined);
  }

  private formatError(error: GraphQLError): GraphQLFormattedError {
    const { message, locations, path, originalError, extensions } = error;
    const below = originalError instanceof ErrorBelow ? originalError.below : [];
    const place = { ...(locations && { locations }), ...(path && { path: [...path, ...below] }) };
    if (!isForClients(error)) return this.hide(originalError ?? error, place);
    if (extensions?.code === INTERNAL) this.log(originalError ?? error, path);
    return { message, ...place, ...(Object.keys(extensions ?? {}).length > 0 && { extensions }) };
  }

  private hide(cause: unknown, place: Partial<GraphQLFormattedError>): GraphQLFormattedError {
    this.log(cause, place.path);
    const masked = `Unexpected error in request ${this.request.requestId}.`;
    const { mask_errors, showsCauses } = this.config;
    const shown = showsCauses ? withCauses(cause) : messageOf(cause);
    return {
      message: mask_errors ? masked : shown,
      ...place,
      extensions: { code: INTERNAL },
    };
  }

  /** A failed batch has the same error at every position, and is logged once. */
  private log(err: unknown, path: GraphQLFormattedError["path"]): void {
    const identity = messageOf(err);
    if (this.logged?.has(identity)) return;
    this.logged?.add(identity);
    this.request.logger.error({ err, path }, "An operation had an unexpected error.");
  }
}

/** An ORM's error often says only which query failed, and its `cause` says why. */
function withCauses(thrown: unknown): string {
  const chain = new Set([thrown]);
  // A set's loop also visits what is added during it.
  for (const each of chain) if (each instanceof Error && each.cause) chain.add(each.cause);
  return [...new Set([...chain].map(messageOf))].join("\nCaused by: ");
}

function isForClients(error: GraphQLError): boolean {
  const { message, originalError, extensions } = error;
  if (FROM_EXECUTOR.test(message)) return true;
  if (QUOTES_RESULT.test(message) && !extensions?.code) return false;
  // graphql-jit's errors have no `nodes`. With no cause either, they are about a resolver's result.
  return originalError === undefined ? "nodes" in error : isMeant(originalError);
}

/** A `GraphQLError`, unless it only repeats another error, as those of a nested execution do. */
function isMeant(thrown: unknown): boolean {
  if (!isGraphQLError(thrown)) return false;
  const { message, originalError, extensions } = thrown;
  if (originalError?.message !== message) return true;
  // An executor copies the extensions, so a new code shows that someone chose to pass it on.
  const { code } = extensions;
  const isRelabelled =
    code !== undefined &&
    code !== INTERNAL &&
    code !== (originalError as Partial<GraphQLError>).extensions?.code;
  return isRelabelled || isMeant(originalError);
}

/** By its tag, so that an error from another copy of graphql counts too. */
function isGraphQLError(value: unknown): value is GraphQLError {
  return Object.prototype.toString.call(value) === "[object GraphQLError]";
}
