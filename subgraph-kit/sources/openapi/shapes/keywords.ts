import { RawNumber } from "../../../../common/json.js";
import { listAt, textAt } from "../document/read-document.js";
import type { Schema } from "../document/schema.js";

const TYPES = ["null", "boolean", "integer", "number", "string", "array", "object"] as const;

export type JsonType = (typeof TYPES)[number];

/** What `type` lists, if it lists any of JSON's types. */
export function typesOf({ keywords }: Schema): JsonType[] | undefined {
  // In YAML, `[string, null]` has a null where "null" is meant.
  const listed = keywords.type === undefined ? [] : [keywords.type].flat().map(String);
  const types = TYPES.filter((type) => listed.includes(type));
  return types.length > 0 ? types : undefined;
}

/** What `const` or `enum` allows. */
export function valuesOf({ keywords }: Schema): unknown[] | undefined {
  if (keywords.const !== undefined) return [keywords.const];
  return Array.isArray(keywords.enum) ? keywords.enum : undefined;
}

/** The only value that it allows, if that is a string, a number or a `const` boolean. */
export function constantOf(schema: Schema): unknown {
  const values = valuesOf(schema);
  if (values?.length !== 1 || typeof values[0] === "object") return undefined;
  return schema.keywords.type === "boolean" ? schema.keywords.const : values[0];
}

export function requiredOf({ keywords }: Schema): string[] {
  return listAt(keywords, "required").map(String);
}

/** OpenAPI 3.0's `nullable`, or what Swagger 2 documents use for it. */
export function saysNullable({ keywords }: Schema): boolean {
  return keywords.nullable === true || keywords["x-nullable"] === true;
}

/** The property that says which of several schemas a value has. */
export function discriminatorOf({ keywords }: Schema): string | undefined {
  return textAt(keywords, "discriminator") ?? textAt(keywords.discriminator, "propertyName");
}

/** A keyword of the schema itself, or of the one that it only wraps. */
export function noteOf(schema: Schema, key: string, seen = new Set<Schema>()): unknown {
  const all = [...schema.allOf, ...schema.anyOf, ...schema.oneOf];
  const [member, second] = all.filter(({ keywords }) => keywords.type !== "null");
  const isWrapper = member && !second && !seen.has(member);
  return schema.keywords[key] ?? (isWrapper ? noteOf(member, key, seen.add(member)) : undefined);
}

/** Whether a value goes only into requests (`writeOnly`), or only into responses (`readOnly`). */
export function isOneWay(schema: Schema, key: "readOnly" | "writeOnly"): boolean {
  const has = (each: Schema): boolean => noteOf(each, key) === true;
  const properties = [...schema.properties.values()];
  return [schema, ...schema.allOf].some(has) || (properties.length > 0 && properties.every(has));
}

export function typeOfValue(value: unknown): JsonType {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  if (typeof value !== "number" && !(value instanceof RawNumber)) return typeof value as JsonType;
  return Number.isInteger(Number(value)) ? "integer" : "number";
}
