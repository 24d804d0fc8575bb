import { isJsonObject } from "../../../common/json.js";
import type { Entity } from "../../schema/entity.js";
import type { FieldSet } from "../../schema/field-set.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { contractError } from "../errors.js";
import type { FieldResolver, Info } from "../field-resolver.js";
import type { ResolverMap } from "../resolver-map.js";
import { scopeOf } from "../scope.js";
import type { Representation } from "./entities-call.js";
import { fieldSetCoercer } from "./field-set-coercer.js";

export interface RequiringField {
  readonly entity: Entity;
  readonly name: string;
  readonly requires: FieldSet;
}

/** Sets `info.requires` from the representation at the parent's position. */
export function withRequires(
  subgraph: Subgraph,
  resolvers: ResolverMap,
  field: RequiringField,
  resolve: FieldResolver,
): FieldResolver {
  const coerce = fieldSetCoercer(field.requires);
  const fromParent = parentReader(subgraph, resolvers, field);
  return (parent, args, context, info: Info) => {
    const representation = representationAt(info);
    info.requires = representation ? coerce(representation) : fromParent(parent);
    return resolve(parent, args, context, info);
  };
}

/** The path says which representation it is, so the entity needs no mark and may be shared. */
function representationAt(info: Info): Representation | undefined {
  const position = info.path.prev;
  const list = position?.prev;
  if (!list || list.prev || typeof position.key !== "number") return undefined;
  const call = scopeOf(info).entitiesCalls.get(list.key);
  return call?.representations[position.key] as Representation | undefined;
}

/**
 * Outside `_entities` the parent may stand in, but only where a gateway can expect that: for values
 * that this subgraph has or `@provides`, and for a type that still has a `__resolveReference`.
 */
function parentReader(
  subgraph: Subgraph,
  resolvers: ResolverMap,
  { entity, name, requires }: RequiringField,
): (parent: unknown) => Representation {
  const { type, keys } = entity;
  const isKnownHere = requires.fields.every(
    (field) =>
      !subgraph.isExternal(type, field.definition) ||
      subgraph.provided.has(`${type.name}.${field.name}`) ||
      keys.some((key) => key.fields.fields.some((each) => each.name === field.name)),
  );
  const mayRead = isKnownHere || resolvers.get(type.name, "__resolveReference") !== undefined;
  const names = requires.fields.map((field) => `"${field.name}"`).join(", ");
  const message =
    `"${type.name}.${name}" requires ${names}, which a gateway sends to "_entities". ` +
    "It was reached another way, so query it through the gateway.";

  return (parent) => {
    if (!mayRead || !isJsonObject(parent)) throw contractError(message);
    const entries = requires.fields.map((field) => [
      field.name,
      parent[subgraph.bindings.ofField(type, field.definition).property],
    ]);
    if (entries.some(([, value]) => value === undefined)) throw contractError(message);
    return Object.fromEntries(entries);
  };
}
