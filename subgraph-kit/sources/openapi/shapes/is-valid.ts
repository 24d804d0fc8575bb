/**
 * Tells the members of a union apart. It is no full validator: a keyword that it does not know
 * holds, and so does every `format`. Nothing is refused on its word alone.
 */
import { isDeepStrictEqual } from "node:util";
import { isJsonObject } from "../../../../common/json.js";
import { remember } from "../../../../common/remember.js";
import type { Json } from "../document/read-document.js";
import type { Schema } from "../document/schema.js";
import { isOneWay, requiredOf, saysNullable, typeOfValue, typesOf, valuesOf } from "./keywords.js";

/** Without them, unions inside unions would take exponential time. */
const verdicts = new WeakMap<object, Map<Schema, boolean>>();
const patterns = new Map<string, RegExp>();

/** @param within The schemas that this same value is being checked against. */
export function isValid(schema: Schema, value: unknown, within: readonly Schema[] = []): boolean {
  if (within.includes(schema) || (value === null && saysNullable(schema))) return true;
  const check = (): boolean => fitsKeywords(schema, value) && fitsMembers(schema, value, within);
  if (typeof value !== "object" || value === null || within.length > 0) return check();
  return remember(
    remember(verdicts, value, () => new Map()),
    schema,
    check,
  );
}

function fitsMembers(schema: Schema, value: unknown, within: readonly Schema[]): boolean {
  const fits = (member: Schema | undefined): boolean =>
    !member || isValid(member, value, [...within, schema]);
  // Real documents have `oneOf` with members that overlap, so one is enough there too.
  return (
    schema.allOf.every(fits) &&
    [schema.anyOf, schema.oneOf].every((members) => members.length === 0 || members.some(fits)) &&
    !(schema.not && fits(schema.not)) &&
    (!schema.if || fits(fits(schema.if) ? schema.ifTrue : schema.else))
  );
}

function fitsKeywords(schema: Schema, value: unknown): boolean {
  const { keywords } = schema;
  const type = typeOfValue(value);
  const types = typesOf(schema) ?? [type];
  if (!types.includes(type) && !(type === "integer" && types.includes("number"))) return false;
  const values = valuesOf(schema);
  const isNumber = type === "integer" || type === "number";
  const isIt = (each: unknown): boolean =>
    isNumber ? each === Number(value) : isDeepStrictEqual(each, value);
  if (values && !values.some(isIt)) return false;
  if (isNumber) return fitsNumber(keywords, Number(value));
  if (isJsonObject(value)) return fitsObject(schema, value);
  if (typeof value === "string") {
    const { minLength, maxLength, pattern } = keywords;
    const isAnyLength = (minLength ?? maxLength) === undefined;
    return (
      (isAnyLength || isBetween([...value].length, minLength, maxLength)) &&
      (typeof pattern !== "string" || matches(pattern, value))
    );
  }
  if (!Array.isArray(value)) return true;
  return (
    isBetween(value.length, keywords.minItems, keywords.maxItems) &&
    value.every((item, index) => {
      const own = schema.prefixItems[index] ?? schema.items;
      return !own || isValid(own, item);
    })
  );
}

function fitsNumber(keywords: Json, value: number): boolean {
  const { minimum, maximum, exclusiveMinimum: above, exclusiveMaximum: below } = keywords;
  // OpenAPI 3.0 has `true` where 3.1 has the bound.
  const excluded = [above === true ? minimum : above, below === true ? maximum : below];
  return (
    isBetween(value, minimum, maximum) &&
    isBetween(value, above, below) &&
    !excluded.includes(value) &&
    (typeof keywords.multipleOf !== "number" || Number.isInteger(value / keywords.multipleOf))
  );
}

function fitsObject(schema: Schema, value: Json): boolean {
  const { keywords, properties, patternProperties, additionalProperties } = schema;
  const isThere = (name: string): boolean => {
    const property = properties.get(name);
    return Object.hasOwn(value, name) || (!!property && isOneWay(property, "writeOnly"));
  };
  const entries = Object.entries(value);
  return (
    requiredOf(schema).every(isThere) &&
    isBetween(entries.length, keywords.minProperties, keywords.maxProperties) &&
    entries.every(([name, item]) => {
      const byPattern = [...patternProperties].filter(([pattern]) => matches(pattern, name));
      const own = [properties.get(name) ?? [], ...byPattern.map(([, each]) => each)].flat();
      if (own.length > 0) return own.every((each) => isValid(each, item));
      if (keywords.additionalProperties === false) return false;
      return !keywords.additionalProperties || isValid(additionalProperties as Schema, item);
    })
  );
}

function isBetween(value: number, least: unknown, most: unknown): boolean {
  return (
    !(typeof least === "number" && value < least) && !(typeof most === "number" && value > most)
  );
}

/** A pattern in another language's dialect matches anything. */
function matches(pattern: string, text: string): boolean {
  const compile = (flags: string): RegExp | undefined => {
    try {
      return new RegExp(pattern, flags);
    } catch {
      return undefined;
    }
  };
  return remember(patterns, pattern, () => compile("u") ?? compile("") ?? /^/).test(text);
}
