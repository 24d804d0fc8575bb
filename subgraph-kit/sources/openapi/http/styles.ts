// How a parameter's value is written, by OpenAPI's `style` and `explode` or Swagger's `collectionFormat`.
import { isJsonObject, stringifyJson } from "../../../../common/json.js";
import { isJsonType } from "../document/bodies.js";
import { type Json, objectAt } from "../document/read-document.js";
import { badInput } from "./errors.js";

/** Any other style joins with commas. */
const SEPARATORS = new Map([
  ["spaceDelimited", " "],
  ["ssv", " "],
  ["pipeDelimited", "|"],
  ["pipes", "|"],
  ["tsv", "\t"],
]);

type Encode = (value: unknown) => string;

/** The `name=value` pairs of a query parameter, a cookie, or a field of a form. */
export function formPairs(name: string, definition: Json, value: unknown): string[] {
  const { style = definition.collectionFormat, type } = definition;
  if (isJson(definition)) return value === undefined ? [] : bracketed(name, stringifyJson(value));
  if (style === "deepObject" || !isComposite(value)) return bracketed(name, value);
  // Only Swagger 2 has a `type` on the parameter, and there a list is joined by default.
  const isExploded =
    definition.explode ?? (type ? style === "multi" : (style ?? "form") === "form");
  if (!isExploded) {
    const parts = partsOf(value, percentEncoded, false);
    const joined = parts.join(separatorOf(definition, percentEncoded));
    return parts.length > 0 ? [`${percentEncoded(name)}=${joined}`] : [];
  }
  if (Array.isArray(value)) return repeated(name, value);
  return Object.entries(value).flatMap(([key, item]) => repeated(key, item));
}

/** What stands for a parameter in a path. */
export function pathText(name: string, definition: Json, value: unknown): string {
  const { style, explode } = definition;
  if (style !== "label" && style !== "matrix") return simple(definition, value, percentEncoded);
  const parts = partsOf(value, percentEncoded, explode === true);
  if (style === "label") return `.${parts.join(explode ? "." : ",")}`;
  const named = (text: string): string => `;${percentEncoded(name)}${text && "="}${text}`;
  if (!explode || parts.length === 0) return named(parts.join(","));
  return parts.map((part) => (isJsonObject(value) ? `;${part}` : named(part))).join("");
}

export function headerText(definition: Json, value: unknown): string {
  const text = simple(definition, value, plain);
  // A header holds only ASCII safely, and JSON has a way to say the rest.
  const escaped = (char: string): string =>
    `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return isJson(definition) ? text.replace(/[^ -~]/g, escaped) : text;
}

function simple(definition: Json, value: unknown, encode: Encode): string {
  if (isJson(definition)) return encode(stringifyJson(value));
  return partsOf(value, encode, definition.explode === true).join(separatorOf(definition, encode));
}

function partsOf(value: unknown, encode: Encode, isExploded: boolean): string[] {
  if (!isJsonObject(value)) return [value].flat().flatMap((v) => (v === null ? [] : encode(v)));
  return Object.entries(value)
    .filter(([, item]) => item !== null)
    .map(([key, item]) => [encode(key), encode(item)])
    .flatMap((pair) => (isExploded ? pair.join("=") : pair));
}

function separatorOf({ style, collectionFormat }: Json, encode: Encode): string {
  const separator = SEPARATORS.get(String(style ?? collectionFormat));
  return separator ? encode(separator) : ",";
}

/** `tag=a&tag=b`. Without indexes, the properties of several objects would run together. */
export function repeated(name: string, value: unknown): string[] {
  if (!Array.isArray(value) || value.some(isComposite)) return bracketed(name, value);
  return value.flatMap((item) => bracketed(name, item));
}

/** `filter[price][lt]=5` and `filter[tags][0]=a` */
function bracketed(name: string, value: unknown): string[] {
  if (value === null || value === undefined) return [];
  if (!isComposite(value)) return [`${percentEncoded(name)}=${percentEncoded(value)}`];
  return Object.entries(value).flatMap(([key, item]) => bracketed(`${name}[${key}]`, item));
}

function isJson(definition: Json): boolean {
  return Object.keys(objectAt(definition, "content")).some(isJsonType);
}

function isComposite(value: unknown): value is Json | unknown[] {
  return Array.isArray(value) || isJsonObject(value);
}

/** No style says how to write a value that is nested, so that is JSON. */
export function plain(value: unknown): string {
  return isComposite(value) ? stringifyJson(value) : String(value);
}

function percentEncoded(value: unknown): string {
  try {
    return encodeURIComponent(plain(value));
  } catch {
    throw badInput("A text with half of a surrogate pair cannot go into a URL or a form.");
  }
}
