import { type ConstValueNode, Kind, type ValueNode } from "graphql";
import { numberFromText, RawNumber, type ReadNumber } from "../../common/json.js";

/** Whether graphql-js would change a number in this literal that `read` keeps. */
export function hasLongNumber(node: ConstValueNode, read: ReadNumber = numberFromText): boolean {
  if (node.kind === Kind.LIST) return node.values.some((value) => hasLongNumber(value, read));
  if (node.kind === Kind.OBJECT) return node.fields.some(({ value }) => hasLongNumber(value, read));
  const isNumber = node.kind === Kind.INT || node.kind === Kind.FLOAT;
  return isNumber && read(node.value) instanceof RawNumber;
}

/** A literal as `parseJson` would give the same value, with every digit. */
export function jsonOf(
  node: ValueNode,
  variables?: Readonly<Record<string, unknown>> | null,
  read: ReadNumber = numberFromText,
): unknown {
  switch (node.kind) {
    case Kind.VARIABLE:
      return variables && Object.hasOwn(variables, node.name.value)
        ? variables[node.name.value]
        : undefined;
    case Kind.LIST:
      return node.values.map((value) => jsonOf(value, variables, read));
    case Kind.OBJECT:
      return Object.fromEntries(
        node.fields.map(({ name, value }) => [name.value, jsonOf(value, variables, read)]),
      );
    case Kind.INT:
    case Kind.FLOAT:
      return read(node.value);
    case Kind.NULL:
      return null;
    default:
      return node.value;
  }
}
