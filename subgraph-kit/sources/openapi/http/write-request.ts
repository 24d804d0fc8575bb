import { isJsonObject, stringifyJson } from "../../../../common/json.js";
import type { HttpRequest } from "../../services/connection.js";
import { FORM, isJsonType, JSON_TYPE, type RequestBody } from "../document/bodies.js";
import type { Operation, Parameter } from "../document/operations.js";
import { objectAt, textAt } from "../document/read-document.js";
import { badInput } from "./errors.js";
import { formPairs, headerText, pathText, plain, repeated } from "./styles.js";

/** What an operation is called with, as the API spells it. Undefined is not sent. */
export interface Values {
  readonly parameters: ReadonlyMap<Parameter, unknown>;
  readonly body: unknown;
}

export const PLACEHOLDER = /\{([^{}]*)\}/g;

export function writeRequest(operation: Operation, values: Values): HttpRequest {
  const { method, body } = operation;
  const given = (location: string): [Parameter, unknown][] =>
    [...values.parameters].filter(([each, v]) => each.location === location && v !== undefined);
  const pairsIn = (location: string): string[] =>
    given(location).flatMap(([{ name, definition }, v]) => formPairs(name, definition, v));

  // Some documents have a query in the path, or a fragment that tells two operations apart.
  const path = fillPath(operation.path.replace(/#.*/, ""), given("path"));
  const query = pairsIn("query").join("&");
  const cookie = pairsIn("cookie").join("; ");
  const own = given("header")
    .filter(([, value]) => value !== null)
    .map(([{ name, definition }, value]) => [name.toLowerCase(), headerText(definition, value)]);
  const hasBody = body && values.body !== undefined;
  return {
    method,
    path: query ? `${path}${path.includes("?") ? "&" : "?"}${query}` : path,
    headers: {
      accept: acceptOf(operation) || JSON_TYPE,
      ...Object.fromEntries(own),
      ...(cookie && { cookie: `${cookie};` }),
      ...(hasBody && { "content-type": body.mediaType.replace(/^.*\*.*$/, JSON_TYPE) }),
    },
    body: hasBody ? writeBody(body, values.body) : undefined,
    isSafe: method === "GET",
  };
}

/** The media types of its successes, or an empty text if the document names none. */
export function acceptOf({ successes }: Operation): string {
  const all = [...new Set(successes.flatMap(({ mediaTypes }) => mediaTypes))];
  return (all.some(isJsonType) ? all.filter(isJsonType) : all).join(",");
}

function fillPath(template: string, values: readonly [Parameter, unknown][]): string {
  const filled = template.replace(PLACEHOLDER, (_all, name: string) => {
    const [parameter, value = null] = values.find(([each]) => each.name === name) ?? [];
    const text = parameter && value !== null ? pathText(name, parameter.definition, value) : "";
    // Any of these would make the path another operation's.
    if (!/^\.{0,2}$/.test(text)) return text;
    const argument = parameter?.argument ?? name;
    throw badInput(`"${argument}" goes into a path, so it cannot be empty, "." or "..".`);
  });
  return filled.replace(/[^!-~]+/g, encodeURIComponent);
}

function writeBody({ mediaType, encoding }: RequestBody, value: unknown): string {
  if (isJsonType(mediaType)) return stringifyJson(value);
  if (!mediaType.startsWith(FORM) || !isJsonObject(value)) return plain(value ?? "");
  const pairs = Object.entries(value).flatMap(([name, item]) => {
    const own = objectAt(encoding, name);
    if ((own.style ?? own.explode ?? own.type) !== undefined) return formPairs(name, own, item);
    const isJson = isJsonType(textAt(own, "contentType") ?? "");
    return repeated(name, isJson ? stringifyJson(item) : item);
  });
  return pairs.join("&");
}
