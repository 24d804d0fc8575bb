import {
  type GraphQLInputType,
  type GraphQLLeafType,
  type GraphQLScalarType,
  getNamedType,
  isInputObjectType,
  isSpecifiedScalarType,
  Kind,
  type ValueNode,
  valueFromASTUntyped,
} from "graphql";
import { numberFromText, RawNumber } from "../../../../common/json.js";
import type { Exposure, OutputField } from "../schema/exposure.js";

type Values = Readonly<Record<string, unknown>>;

/** The values of a subgraph field's arguments, as the service's field takes them. */
export function serviceArguments(
  args: Values,
  field: OutputField,
  original: OutputField,
  exposure: Exposure,
): Values {
  const entries = field.args.flatMap(({ name, type }) => {
    const theirs = original.args.find((each) => each.name === name);
    if (!theirs || !Object.hasOwn(args, name)) return [];
    return [[name, toService(args[name], type, theirs.type, exposure)]];
  });
  return Object.fromEntries(entries);
}

function toService(
  value: unknown,
  type: GraphQLInputType,
  original: GraphQLInputType,
  exposure: Exposure,
): unknown {
  if (value === null || value === undefined) return value;
  const named = getNamedType(type);
  if (Array.isArray(value)) return value.map((item) => toService(item, named, original, exposure));
  if (!isInputObjectType(named)) return fitTo(original, leafToService(value, named));
  const exposed = exposure.types.get(named.name)?.fields;
  const entries = Object.entries(value).flatMap(([name, item]) => {
    const [ours, theirs] = [named.getFields()[name], exposed?.get(name)];
    if (!ours || !theirs) return [];
    return [[theirs.name, toService(item, ours.type, theirs.type as GraphQLInputType, exposure)]];
  });
  // graphql-js would take an inherited `constructor` for the value of a field of that name.
  return Object.setPrototypeOf(Object.fromEntries(entries), null);
}

/** Undoes what a scalar's parser or an enum's internal values did. */
export function leafToService(value: unknown, type: GraphQLLeafType): unknown {
  return isSpecifiedScalarType(type) ? value : type.serialize(value);
}

/** Gives resolvers what they would get for the same value in an argument. It may throw. */
export function leafFromService(value: unknown, type: GraphQLLeafType): unknown {
  if (!isSpecifiedScalarType(type)) return type.parseValue(value);
  if (value instanceof RawNumber) return type.name === "Float" ? Number(value.text) : value.text;
  return type.name === "ID" && typeof value === "number" ? String(value) : value;
}

/** An `ID` here may be a number there, and the other way round. */
export function fitTo(type: GraphQLInputType, value: unknown): unknown {
  const { name } = getNamedType(type);
  if (name === "String" || name === "ID") return textOf(value);
  const isNumeric = /^(Int|Float|BigInt|Long|Int64)$/.test(name);
  return isNumeric && typeof value === "string" && /^(0|-?[1-9]\d*)$/.test(value)
    ? numberFromText(value)
    : value;
}

/** A number as its digits. Anything else stays as it is. */
export function textOf(value: unknown): unknown {
  if (value instanceof RawNumber) return value.text;
  return typeof value === "number" || typeof value === "bigint" ? String(value) : value;
}

/** A literal's value, in which no number loses digits. */
export function valueOfLiteral(node: ValueNode, variables?: Values | null): unknown {
  if (node.kind === Kind.INT || node.kind === Kind.FLOAT) return numberFromText(node.value);
  if (node.kind === Kind.LIST) return node.values.map((item) => valueOfLiteral(item, variables));
  if (node.kind !== Kind.OBJECT) return valueFromASTUntyped(node, variables);
  const entries = node.fields.map(({ name, value }) => [
    name.value,
    valueOfLiteral(value, variables),
  ]);
  return Object.fromEntries(entries);
}

/** A service's scalar means what the service says, so its values pass through untouched. */
export const PASSED_THROUGH: Pick<GraphQLScalarType, "parseLiteral"> = {
  parseLiteral: valueOfLiteral,
};
