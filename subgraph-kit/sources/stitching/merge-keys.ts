import type { MergedTypeInfo, Subschema } from "@graphql-tools/delegate";
import {
  type GraphQLObjectType,
  getNullableType,
  isLeafType,
  isObjectType,
  Kind,
  type SelectionSetNode,
} from "graphql";

/** A key's fields. One whose type is an object has the key's fields inside it. */
export type KeyFields = ReadonlyMap<string, KeyFields | undefined>;

export interface MergeKey {
  readonly fields: KeyFields;
  /** The fields of subschemas that no chain of merges leads to from this key. */
  readonly unreachable: ReadonlySet<string>;
  /** Of those that have the type. */
  readonly isInEverySubschema: boolean;
}

/** The keys by which subschemas merge a type. Those that reach more of its fields come first. */
export function mergeKeys(type: GraphQLObjectType, merged: MergedTypeInfo): MergeKey[] {
  const keys: KeyFields[] = [];
  for (const subschema of merged.resolvers.keys()) {
    const key = readKey(type, merged.selectionSets.get(subschema));
    if (key) keys.push(key);
  }
  // `{ id price }` beside `{ id }` is no second identity, unless `price` cannot be had by `id`.
  const all: MergeKey[] = keys.map((fields) => ({
    fields,
    unreachable: unreachableFrom(fields, type, merged),
    isInEverySubschema: subschemasOf(merged).every((subschema) =>
      [...fields.keys()].every((field) => fieldsIn(subschema, type).includes(field)),
    ),
  }));
  const replaces = (a: MergeKey, b: MergeKey): boolean =>
    isWithin(a.fields, b.fields) &&
    a.unreachable.size <= b.unreachable.size &&
    (!isWithin(b.fields, a.fields) || all.indexOf(a) < all.indexOf(b));
  return all
    .filter((key) => !all.some((other) => replaces(other, key)))
    .sort((a, b) => a.unreachable.size - b.unreachable.size);
}

/** Undefined if it has what a key cannot have here: a list, a fragment, an alias or arguments. */
function readKey(type: GraphQLObjectType, set?: SelectionSetNode): KeyFields | undefined {
  const fields = new Map<string, KeyFields | undefined>();
  for (const node of set?.selections ?? []) {
    if (node.kind !== Kind.FIELD || node.alias || node.arguments?.length) return undefined;
    const name = node.name.value;
    if (name === "__typename") continue;
    const inner = getNullableType(type.getFields()[name]?.type);
    const inside = isObjectType(inner) ? readKey(inner, node.selectionSet) : undefined;
    if (!inside && !isLeafType(inner)) return undefined;
    fields.set(name, inside);
  }
  return fields.size > 0 ? fields : undefined;
}

function isWithin(part: KeyFields, whole: KeyFields | undefined): boolean {
  return [...part].every(
    ([name, inside]) => whole?.has(name) && (!inside || isWithin(inside, whole.get(name))),
  );
}

function unreachableFrom(
  key: KeyFields,
  type: GraphQLObjectType,
  merged: MergedTypeInfo,
): Set<string> {
  const known = new Set(["__typename", ...key.keys()]);
  const canEnter = (subschema: Subschema): boolean =>
    (merged.selectionSets.get(subschema)?.selections ?? []).every(
      (node) => node.kind !== Kind.FIELD || known.has(node.name.value),
    );
  for (let before = 0; before !== known.size; ) {
    before = known.size;
    for (const subschema of [...merged.resolvers.keys()].filter(canEnter)) {
      for (const field of fieldsIn(subschema, type)) known.add(field);
    }
  }
  const all = subschemasOf(merged).flatMap((subschema) => fieldsIn(subschema, type));
  return new Set(all.filter((field) => !known.has(field)));
}

function subschemasOf({ typeMaps }: MergedTypeInfo): Subschema[] {
  return [...typeMaps.keys()] as Subschema[];
}

function fieldsIn({ transformedSchema }: Subschema, { name }: GraphQLObjectType): string[] {
  return Object.keys((transformedSchema.getType(name) as GraphQLObjectType).getFields());
}
