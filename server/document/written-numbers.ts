import {
  isJsonObject,
  mayHaveUnusualNumber,
  numberAsWritten,
  numberFromText,
  parseJson,
  rereadNumbers,
} from "../../common/json.js";

/**
 * Resolvers and plugins get 10.50 as the number 10.5, but a subgraph's decimal scalar has to get the
 * text. So variables that may hold such a number remember the JSON that they were parsed from.
 */
const origins = new WeakMap<object, { readonly json: string; readonly path: readonly string[] }>();

/** Where variables stand in a WebSocket's message, in a body, and in a URL's parameter. */
const PATHS = [["payload", "variables"], ["variables"], []];

/** `parseJson`, for text that may have a request's variables in it. */
export function parseRequestJson(json: string): unknown {
  // A long number is an unusual one too, so this spares the search for those.
  if (!mayHaveUnusualNumber(json)) return JSON.parse(json);
  const parsed = parseJson(json);
  for (const path of PATHS) {
    const found = path.reduce((at, key) => (isJsonObject(at) ? at[key] : undefined), parsed);
    if (isJsonObject(found)) origins.set(found, { json, path });
  }
  for (const [index, entry] of Array.isArray(parsed) ? parsed.entries() : []) {
    if (!isJsonObject(entry) || !isJsonObject(entry.variables)) continue;
    origins.set(entry.variables, { json, path: [`${index}`, "variables"] });
  }
  return parsed;
}

export function hasWrittenNumbers(variables: object | undefined): boolean {
  return variables !== undefined && origins.has(variables);
}

/** Calls `use` while each of the variables' numbers is as the client wrote it. It works once. */
export function withWrittenNumbers<Result>(variables: object = {}, use: () => Result): Result {
  const origin = origins.get(variables);
  if (!origin) return use();
  origins.delete(variables);
  const whole = origin.path.reduceRight((inner, key) => ({ [key]: inner }), variables);
  rereadNumbers(whole, origin.json, numberAsWritten);
  try {
    return use();
  } finally {
    rereadNumbers(whole, origin.json, numberFromText);
  }
}
