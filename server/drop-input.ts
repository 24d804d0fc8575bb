import { valueSize } from "./memory/json-size.js";
import type { ClientRequest } from "./service.js";

/** Less than this is not worth measuring again. */
const SMALL_INPUT = 4096;

/**
 * Lets go of what the client sent and nothing will read, now that its variables are coerced. A
 * subscription would otherwise hold it for as long as it lasts.
 */
export function dropInput(request: ClientRequest, coerced: object): void {
  const { extensions, inputMemory } = request;
  request.variables = undefined;
  request.extensions = extensions && { persistedQuery: extensions.persistedQuery };
  if (inputMemory.held < SMALL_INPUT) return;
  const { query, documentId, operationName } = request;
  inputMemory.resize(valueSize([coerced, request.extensions, query, documentId, operationName]));
}
