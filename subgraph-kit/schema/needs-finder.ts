import { isObjectType } from "graphql";
import type { FieldTest, Key } from "./entity.js";
import type { FieldSet } from "./field-set.js";
import type { Subgraph } from "./subgraph.js";

/** False when the key can stand for the entity: each local field is in it, or has a resolver. */
export function needsFinder(subgraph: Subgraph, key: Key, hasResolver: FieldTest): boolean {
  const suffices = ({ type, fields }: FieldSet): boolean =>
    // Only a finder can tell an interface's concrete type.
    isObjectType(type) &&
    Object.values(type.getFields()).every((field) => {
      const selected = fields.find(({ name }) => name === field.name);
      if (!selected) return subgraph.isExternal(type, field) || hasResolver(type, field);
      return !selected.children || hasResolver(type, field) || suffices(selected.children);
    });
  return key.resolvable && !suffices(key.fields);
}
