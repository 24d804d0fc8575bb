// An entity's made-up fields follow from its identity, and that follows from its key. So two
// subgraphs agree on an entity, whichever of them came up with it.
import { type GraphQLLeafType, getNamedType, getNullableType, isListType } from "graphql";
import { isJsonObject } from "../../common/json.js";
import type { Entity } from "../schema/entity.js";
import type { FieldSet } from "../schema/field-set.js";
import { identityIn, mockKeyLeaf } from "./mock-leaf.js";

export type Fields = Readonly<Record<string, unknown>>;

/** From the values of the shortest key that `fields` has any of. */
export function identityOf({ keys }: Entity, fields: Fields): string | undefined {
  const [values] = keys
    .map((key) => [...new Set(leavesOf(key.fields, fields).map(identityIn))].sort())
    .filter(({ length }) => length > 0)
    .sort((a, b) => a.length - b.length);
  return values?.join("/");
}

/** `given`, with every field of the entity's keys. */
export function withKeys({ keys }: Entity, given: Fields, identity: string): Fields {
  return keys.reduce((fields, key) => fill(key.fields, fields, identity), given);
}

function fill({ type, fields }: FieldSet, given: Fields, identity: string): Fields {
  const filled = { ...given };
  for (const { name, definition, children } of fields) {
    const value = given[name];
    if (children && isJsonObject(value)) filled[name] = fill(children, value, identity);
    if (value !== undefined || name === "__typename") continue;
    const leaf = getNamedType(definition.type) as GraphQLLeafType;
    const made = children
      ? fill(children, {}, identity)
      : mockKeyLeaf(leaf, { type: type.name, field: name, identity });
    filled[name] = isListType(getNullableType(definition.type)) ? [made] : made;
  }
  return filled;
}

function leavesOf({ fields }: FieldSet, object: Fields): unknown[] {
  return fields.flatMap(({ name, children }) =>
    [object[name] ?? []]
      .flat()
      .flatMap((value) => (children ? leavesOf(children, Object(value)) : [value])),
  );
}
