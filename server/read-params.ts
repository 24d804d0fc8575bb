import { isJsonObject } from "../common/json.js";
import { checkDepth } from "./check-depth.js";
import { parseRequestJson } from "./document/written-numbers.js";
import type { Limits } from "./limits.js";
import { parsedSize } from "./memory/json-size.js";
import type { Memory } from "./memory/memory-account.js";
import { Refusal } from "./refusal.js";
import type { ClientRequest } from "./service.js";

export type Params = Pick<
  ClientRequest,
  "query" | "documentId" | "operationName" | "variables" | "extensions"
>;

export function badRequest(message: string): Refusal {
  return Refusal.of("BAD_REQUEST", message, 400);
}

/** Parses a client's JSON, if there is room for the result. `what` names it in the refusal. */
export function readJson(json: Buffer, what: string, memory: Memory): unknown {
  memory.take(parsedSize(json));
  try {
    return parseRequestJson(json.toString());
  } catch {
    throw badRequest(`${what} is not valid JSON.`);
  }
}

/** Checks the parameters of a GraphQL request, which are the same on every transport. */
export function readParams(body: unknown, limits: Limits): Params {
  if (!isJsonObject(body)) {
    const hint = Array.isArray(body) ? ' A batch needs the setting "batching".' : "";
    throw badRequest(`The request must be a JSON object.${hint}`);
  }
  const query = optionalString(body.query, "query");
  // Relay's clients say `doc_id` or `id`. Beside a query, an `id` is some client's own label.
  const named = body.documentId ?? body.doc_id ?? (query ? undefined : body.id);
  const documentId = optionalString(named, "documentId");
  const extensions = optionalObject(body.extensions, "extensions");
  if (extensions) checkDepth(extensions, limits);
  const persisted = documentId !== undefined || extensions?.persistedQuery !== undefined;
  if (query === undefined && !persisted) throw badRequest('The request has no "query".');
  return {
    // Clients whose protocol demands a query send an empty one with a persisted document.
    query: persisted && query === "" ? undefined : query,
    documentId,
    operationName: optionalString(body.operationName, "operationName") || undefined,
    variables: optionalObject(body.variables, "variables"),
    extensions,
  };
}

function optionalString(value: unknown, name: string): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value !== "string") throw badRequest(`"${name}" must be a string.`);
  return value;
}

function optionalObject(value: unknown, name: string): Record<string, unknown> | undefined {
  if (value === undefined || value === null) return undefined;
  if (!isJsonObject(value)) throw badRequest(`"${name}" must be an object.`);
  return value;
}
