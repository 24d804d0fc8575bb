import { type GraphQLLeafType, type GraphQLOutputType, isListType, isNonNullType } from "graphql";
import { isJsonObject, RawNumber } from "../../../common/json.js";
import { messageOf } from "../../../common/message-of.js";
import type { FieldSet, SelectedField } from "../../schema/field-set.js";
import { representationError } from "../errors.js";
import type { Representation } from "./entities-call.js";

type Coerce = (value: unknown) => unknown;

/** Picks a field set out of a representation and runs its parsers. Throws a `GraphQLError`. */
export type FieldSetCoercer = (representation: Representation) => Record<string, unknown>;

export function fieldSetCoercer(set: FieldSet): FieldSetCoercer {
  return objectCoercer(set, set.type.name);
}

/** A representation's own value: `constructor` is a field's name like any other. */
export function valueIn(representation: Representation, name: string): unknown {
  // JSON holds no function, and inherits nothing else. This is quicker than `Object.hasOwn`.
  const value = representation[name];
  return typeof value === "function" ? undefined : value;
}

function objectCoercer({ type, fields, cases }: FieldSet, path: string): FieldSetCoercer {
  const parts = fields.map(({ name, definition, children, optional }) => ({
    name,
    optional,
    coerce:
      name === "__typename" && !cases
        ? (): string => type.name
        : valueCoercer(definition.type, children, `${path}.${name}`),
  }));
  return (object) => {
    const coerced: Record<string, unknown> = {};
    for (const { name, optional, coerce } of parts) {
      const value = valueIn(object, name);
      if (value !== undefined || !optional) coerced[name] = coerce(value);
    }
    return coerced;
  };
}

function valueCoercer(
  type: GraphQLOutputType,
  children: SelectedField["children"],
  path: string,
): Coerce {
  const nullable = isNonNullType(type) ? type.ofType : type;
  let coerce: Coerce;
  if (isListType(nullable)) {
    const item = valueCoercer(nullable.ofType, children, path);
    coerce = (value) => (Array.isArray(value) ? value.map(item) : fail(path, "is not a list."));
  } else {
    coerce = children
      ? compositeCoercer(children, path)
      : leafCoercer(nullable as GraphQLLeafType, path);
  }
  return (value) => {
    if (value !== null && value !== undefined) return coerce(value);
    return nullable === type ? null : fail(path, value === null ? "is null." : "is missing.");
  };
}

function compositeCoercer(set: FieldSet, path: string): Coerce {
  const common = objectCoercer(set, path);
  const cases = new Map<unknown, FieldSetCoercer>();
  for (const [name, each] of set.cases ?? []) cases.set(name, objectCoercer(each, path));
  return (value) => {
    if (!isJsonObject(value)) return fail(path, "is not an object.");
    const { __typename } = value;
    if (!set.cases || __typename === undefined) return common(value);
    // Another subgraph may know more implementations than this one does.
    return { __typename, ...(cases.get(__typename) ?? common)(value) };
  };
}

function leafCoercer(type: GraphQLLeafType, path: string): Coerce {
  return (value) => {
    let parsed: unknown;
    try {
      parsed = type.parseValue(value instanceof RawNumber ? fromLongNumber(value, type) : value);
    } catch (error) {
      fail(path, `is not valid. ${messageOf(error)}`);
    }
    return parsed === undefined ? fail(path, `is not a valid ${type.name}.`) : parsed;
  };
}

function fromLongNumber(number: RawNumber, { name }: GraphQLLeafType): unknown {
  if (name === "ID") return number.text;
  return name === "Float" || name === "Int" ? Number(number.text) : number;
}

function fail(path: string, fault: string): never {
  throw representationError(`In the representation, "${path}" ${fault}`);
}
