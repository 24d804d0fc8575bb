import {
  type FieldNode,
  type GraphQLArgument,
  type GraphQLInputObjectType,
  getNamedType,
  isInputObjectType,
  Kind,
  type NameNode,
  type ObjectFieldNode,
  type ValueNode,
} from "graphql";
import type { ServiceSchema } from "../service.js";
import type { ExposedType, Exposure, OutputField } from "./exposure.js";
import type { ServiceFinder } from "./read-finders.js";

/** The finders that a service brings itself, less those whose type or key is hidden. */
export function ownFinders({ finders = [] }: ServiceSchema, exposure: Exposure): ServiceFinder[] {
  return finders.flatMap(({ field, isKeyCostly }) => {
    const type = exposedTypeOf(field, exposure);
    const [keys] = field.args as [GraphQLArgument];
    const input = getNamedType(keys.type) as GraphQLInputObjectType;
    const key = new Map<string, string>();
    const item = type && keyValue(input, type, exposure, key);
    if (!item) return [];
    const value: ValueNode = { kind: Kind.LIST, values: [item] };
    const node: FieldNode = {
      kind: Kind.FIELD,
      name: named(field.name),
      arguments: [{ kind: Kind.ARGUMENT, name: named(keys.name), value }],
    };
    return { type, key, steps: [{ field, node }], takesList: true, isKeyCostly };
  });
}

/** `{ sku: $sku, shop: { id: $shop.id } }`, whose variables it notes in `key`. */
function keyValue(
  input: GraphQLInputObjectType,
  type: ExposedType | undefined,
  exposure: Exposure,
  key: Map<string, string>,
  [theirs, ours] = ["", ""],
): ValueNode | undefined {
  const fields: ObjectFieldNode[] = [];
  for (const { name, type: inner } of Object.values(input.getFields())) {
    const [ourName, field] = [...(type?.fields ?? [])].find(([, each]) => each.name === name) ?? [];
    if (!field) return undefined;
    let value: ValueNode | undefined = { kind: Kind.VARIABLE, name: named(theirs + name) };
    if (isInputObjectType(inner)) {
      const prefixes: [string, string] = [`${theirs}${name}.`, `${ours}${ourName}.`];
      value = keyValue(inner, exposedTypeOf(field, exposure), exposure, key, prefixes);
    } else key.set(theirs + name, ours + ourName);
    if (!value) return undefined;
    fields.push({ kind: Kind.OBJECT_FIELD, name: named(name), value });
  }
  return { kind: Kind.OBJECT, fields };
}

function exposedTypeOf(
  field: Pick<OutputField | GraphQLArgument, "type">,
  exposure: Exposure,
): ExposedType | undefined {
  const original = getNamedType(field.type);
  const type = exposure.types.get(exposure.nameOf(original));
  return type?.original === original ? type : undefined;
}

function named(value: string): NameNode {
  return { kind: Kind.NAME, value };
}
