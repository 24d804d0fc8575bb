import {
  coerceInputValue,
  type GraphQLInputType,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isListType,
  Kind,
  type ValueNode,
} from "graphql";
import { type FinderStep, isListOfKeys, takesText } from "../schema/read-finders.js";
import { fitTo, valueOfLiteral } from "./values.js";

/** The values of a key's fields, by the service's names and as the service gave them. */
export type ServiceKey = ReadonlyMap<string, unknown>;

/** The arguments of one of a finder's fields, with the keys in place of its variables. */
export function finderArguments(
  { field, node }: FinderStep,
  keys: readonly ServiceKey[],
): Record<string, unknown> {
  const entries = field.args.flatMap(({ name, type }) => {
    const written = node.arguments?.find((each) => each.name.value === name);
    return written ? [[name, fill(written.value, type, keys)]] : [];
  });
  return Object.fromEntries(entries);
}

/** A key that the service's types refuse names no entity, and would fail its whole batch. */
export function isAccepted(steps: readonly FinderStep[], key: ServiceKey): boolean {
  let isValid = true;
  const refuse = (): void => {
    isValid = false;
  };
  for (const step of steps) {
    const args = finderArguments(step, [key]);
    for (const { name, type } of step.field.args) {
      if (takesText(type) && Array.isArray(args[name])) refuse();
      if (Object.hasOwn(args, name)) coerceInputValue(args[name], type, refuse);
    }
  }
  return isValid;
}

/** A key with a comma in it would be taken for two. It stays a list, which no text accepts. */
function joined(items: readonly unknown[]): unknown {
  return items.some((item) => String(item).includes(",")) ? items : items.join(",");
}

function fill(node: ValueNode, type: GraphQLInputType, keys: readonly ServiceKey[]): unknown {
  const named = getNamedType(type);
  if (node.kind === Kind.VARIABLE) return fitTo(named, keys[0]?.get(node.name.value));
  if (node.kind === Kind.LIST) {
    const groups = isListOfKeys(node) ? keys.map((key) => [key]) : [keys];
    const nullable = getNullableType(type);
    const itemType = isListType(nullable) ? nullable.ofType : named;
    const items = groups.flatMap((group) => node.values.map((item) => fill(item, itemType, group)));
    return takesText(type) ? joined(items) : items;
  }
  if (node.kind !== Kind.OBJECT) return valueOfLiteral(node);
  const fields = isInputObjectType(named) ? named.getFields() : undefined;
  return Object.fromEntries(
    node.fields.map(({ name, value }) => [
      name.value,
      fill(value, fields?.[name.value]?.type ?? named, keys),
    ]),
  );
}
