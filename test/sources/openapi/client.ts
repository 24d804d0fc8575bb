// A client that knows only the subgraph's schema and the manual's rules for names.
import {
  type GraphQLInputType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isAbstractType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
  isSpecifiedScalarType,
} from "graphql";
import { isJsonObject } from "../../../common/json.js";
import { ENUM_VALUES, PROPERTIES } from "./draw.js";

const API_NAMES = new Map([...PROPERTIES].map(([name, field]) => [field, name]));
const API_VALUES = new Map([...ENUM_VALUES].map(([value, name]) => [name, value]));

/** Selects every leaf, and goes deeper wherever one of `values` does. */
export function selectionFor(schema: GraphQLSchema, type: GraphQLOutputType, values: unknown[]) {
  const named: any = getNamedType(type);
  if (isLeafType(named)) return "";
  const objects = values.flat(Infinity).filter(isJsonObject);
  const cases = (isAbstractType(named) ? schema.getPossibleTypes(named) : [named]).map((each) => {
    const fields = Object.values<any>(each.getFields()).map(({ name, type }): string => {
      const inner =
        name === "additionalProperties"
          ? objects.map((object) => ({ value: object["more-1"] }))
          : objects.flatMap((object) => ownOf(object, API_NAMES.get(name) ?? name));
      if (inner.length === 0 && !isLeafType(getNamedType(type))) return "";
      return `${each.name}__${name}: ${name} ${selectionFor(schema, type, inner)}`;
    });
    return `... on ${each.name} { __typename ${fields.join(" ")} }`;
  });
  return `{ ${cases.join(" ")} }`;
}

function ownOf(object: Record<string, unknown>, key: string): unknown[] {
  return Object.hasOwn(object, key) && object[key] !== undefined ? [object[key]] : [];
}

/** The API's value that an answer stands for. */
export function fromAnswer(schema: GraphQLSchema, type: GraphQLOutputType, answer: any): unknown {
  const nullable = getNullableType(type);
  if (answer === null || answer === undefined) return null;
  if (isListType(nullable)) return answer.map((v: any) => fromAnswer(schema, nullable.ofType, v));
  if (isEnumType(nullable)) return API_VALUES.has(answer) ? API_VALUES.get(answer) : answer;
  if (isLeafType(nullable)) return answer;
  const own: any = schema.getType(answer.__typename);
  const fields = new Map<string, any>(
    Object.values<any>(own.getFields()).map(({ name, type }) => [
      name,
      fromAnswer(schema, type, answer[`${own.name}__${name}`]),
    ]),
  );
  if (/_container\d*$/.test(own.name)) return [...fields.values()][0];
  if (fields.has("JSON")) return fields.get("JSON");
  const entries = [...fields].flatMap(([name, value]): [string, unknown][] => {
    if (name !== "additionalProperties") return [[API_NAMES.get(name) ?? name, value]];
    return Array.isArray(value) ? value.map((e) => [e.key, e.value]) : Object.entries(value);
  });
  return Object.fromEntries(entries);
}

/** In a result, a property that is absent is null. */
export function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isJsonObject(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutNulls(item)]));
}

const FITS: Record<string, (value: any) => boolean> = {
  String: (value) => typeof value === "string",
  Boolean: (value) => typeof value === "boolean",
  Float: (value) => typeof value === "number",
  Int: (value) => value === (value | 0),
};

/** The variable that stands for an API's value. It throws if the type has no room for it. */
export function toVariable(type: GraphQLInputType, value: unknown): unknown {
  const refuse = (): never => {
    throw new Error(`${type} has no room for ${JSON.stringify(value)}.`);
  };
  if (value === null) return isNonNullType(type) ? refuse() : null;
  const nullable = getNullableType(type);
  if (isListType(nullable)) {
    return Array.isArray(value) ? value.map((v) => toVariable(nullable.ofType, v)) : refuse();
  }
  if (isEnumType(nullable)) {
    const name = ENUM_VALUES.get(value) ?? value;
    return typeof name === "string" && nullable.getValue(name) ? name : refuse();
  }
  if (!isInputObjectType(nullable)) {
    return !isSpecifiedScalarType(nullable) || FITS[nullable.name]!(value) ? value : refuse();
  }
  const fields = Object.values(nullable.getFields());
  if (fields.every((field) => field.name.startsWith(String(field.type)))) {
    for (const field of fields) {
      try {
        return { [field.name]: toVariable(field.type, value) };
      } catch {}
    }
    refuse();
  }
  if (!isJsonObject(value)) return refuse();
  const variable: any = Object.create(null);
  for (const [name, item] of Object.entries(value)) {
    const field = nullable.getFields()[PROPERTIES.get(name) ?? name];
    if (field) variable[field.name] = toVariable(field.type, item);
    else if (!nullable.getFields().additionalProperties) refuse();
    else variable.additionalProperties = { ...variable.additionalProperties, [name]: item };
  }
  return fields.some(({ name, type }) => isNonNullType(type) && !(name in variable))
    ? refuse()
    : variable;
}
