import { Refusal } from "../../server/refusal.js";
import type { Failure } from "./memory/field-errors.js";
import { SubgraphFailure } from "./send-fetch.js";

/* The errors that the executor words itself. */

export function invalidResponse(subgraph: string, fault: string): Failure {
  const message = `The answer of subgraph "${subgraph}" ${fault}.`;
  return { message, extensions: { code: "SUBGRAPH_INVALID_RESPONSE", subgraph } };
}

/** For a body that is no GraphQL response. Under an error status, that status is the news. */
export function unusableResponse(subgraph: string, status: number, fault: string): Failure {
  if (status >= 200 && status < 300) return invalidResponse(subgraph, fault);
  const message = `Subgraph "${subgraph}" answered with HTTP status ${status}.`;
  return { message, extensions: { code: "SUBGRAPH_HTTP_ERROR", subgraph, status } };
}

/** @param type None if the field was left out. */
export function invalidValue(subgraph: string, field: string, type: string | undefined): Failure {
  const fault = type ? `has a value for "${field}" that is no valid ${type}` : `lacks "${field}"`;
  return invalidResponse(subgraph, fault);
}

/** Why a request brought no response. An unexpected error's text is not for clients. */
export function failedRequest(subgraph: string, error: unknown): Failure {
  if (error instanceof SubgraphFailure) {
    const { message, code, setting } = error;
    return { message, extensions: { code, subgraph, setting } };
  }
  const [refused] = error instanceof Refusal ? error.errors : [];
  return {
    message: refused?.message ?? `The request to subgraph "${subgraph}" failed.`,
    extensions: { code: "INTERNAL_SERVER_ERROR", ...refused?.extensions, subgraph },
  };
}

export function nullValue(field: string): Failure {
  const message = `Cannot return null for non-nullable field ${field}.`;
  return { message, extensions: { code: "NULL_IN_NON_NULL_FIELD" } };
}

export function deniedField(field: string): Failure {
  const message = `You are not authorized to see "${field}".`;
  return { message, extensions: { code: "UNAUTHORIZED_FIELD_OR_TYPE" } };
}

export function absentField(field: string): Failure {
  return unavailable(`No subgraph gave a value for "${field}".`);
}

export function unsharedType(field: string): Failure {
  return unavailable(
    `"${field}" is not fetched here: a shared field returned a type that not all of its subgraphs have.`,
  );
}

/** It does not name the type, which may be `@inaccessible`. */
export const UNKNOWN_TYPE = unavailable("The object's type is unknown, or not part of the schema.");

function unavailable(message: string): Failure {
  return { message, extensions: { code: "VALUE_UNAVAILABLE" } };
}
