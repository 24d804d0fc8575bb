import { type GraphQLOutputType, getNamedType } from "graphql";
import type { FieldResolver } from "../field-resolver.js";
import { isPromise } from "../is-promise.js";

const CONVERSIONS = new Map<string, (value: bigint) => unknown>([
  ["ID", String],
  ["Int", Number],
  ["Float", Number],
]);

/** Lets a field of a specified scalar give a `bigint`. Those scalars are shared, and stay as they are. */
export function withBigInts(type: GraphQLOutputType, resolve: FieldResolver): FieldResolver {
  const convert = CONVERSIONS.get(getNamedType(type).name);
  if (!convert) return resolve;
  const converted = (value: unknown): unknown => {
    if (typeof value !== "object") return typeof value === "bigint" ? convert(value) : value;
    if (Array.isArray(value)) return value.map(converted);
    return isPromise(value) ? Promise.resolve(value).then(converted) : value;
  };
  return (parent, args, context, info) => converted(resolve(parent, args, context, info));
}
