import pluralize from "pluralize";
import type { Catalog, StoredForeignKey, StoredTable } from "../database/catalog.js";
import { type DraftType, described, directive, EnumValue, keyFields, titleOf } from "./draft.js";
import { isUnique, prismaRelationOf } from "./join-tables.js";

export interface Drafts {
  readonly catalog: Catalog;
  readonly types: ReadonlyMap<StoredTable | undefined, DraftType>;
  /** Whether the database may hold a foreign key that points at nothing. */
  readonly mayDangle: boolean;
  /** The names that relations go `through`, which have no schema to tell them apart. */
  readonly throughs: Set<string>;
  readonly notes: string[];
}

/** Gives each of a type's foreign keys a field, and its target a field for the way back. */
export function addRelations(drafts: Drafts, type: DraftType): void {
  const { stored } = type;
  for (const key of stored.foreignKeys) {
    const target = targetOf(drafts, key);
    const fields = keyFields(type, key.columns);
    const references = target && keyFields(target, key.references);
    if (
      !target ||
      !fields ||
      references?.length !== fields.length ||
      !isUnique(target.stored, key.references)
    ) {
      const title = titleOf(stored, key.columns.join(", "));
      const isLeftOut = !target && drafts.catalog.table({ schema: key.schema, name: key.table });
      const why = isLeftOut ? "a table that is left out" : "no usable key";
      drafts.notes.push(`Left out the relation on ${title}: it leads to ${why}.`);
      continue;
    }
    const stem = stemOf(key, target);
    const name = type.fieldNames.claim(stem, `${stem}_${target.name}`);
    const isSure = !drafts.mayDangle && fields.every(({ required }) => required);
    const isDefault = key.references.join("\0") === target.primaryKey.join("\0");
    const canSetNull = key.onDelete !== "SET_NULL" || !fields.some(({ required }) => required);
    const relation = directive("relation", {
      fields: fields.map((field) => field.name),
      references: isDefault ? undefined : references.map((field) => field.name),
      onDelete: key.onDelete && canSetNull ? new EnumValue(key.onDelete) : undefined,
    });
    type.lines.push(`${name}: ${target.name}${isSure ? "!" : ""} ${relation}`);

    const isOne = isUnique(stored, key.columns);
    const plain = isOne ? type.name : pluralize(type.name);
    const isAmbiguous =
      target === type ||
      stored.foreignKeys.some((k) => k !== key && targetOf(drafts, k) === target);
    const back = target.fieldNames.claim(...(isAmbiguous ? [] : [plain]), `${plain}_by_${name}`);
    const result = isOne ? type.name : `[${type.name}!]!`;
    target.lines.push(`${back}: ${result} ${directive("relation", { reverse: name })}`);
  }
}

/** Returns false, and adds nothing, if an end has no type or no key. */
export function addManyToMany(drafts: Drafts, table: StoredTable): boolean {
  const [from, to] = table.foreignKeys as [StoredForeignKey, StoredForeignKey];
  const [parent, target] = [targetOf(drafts, from), targetOf(drafts, to)];
  if (!parent?.primaryKey.length || !target?.primaryKey.length) return false;
  if ([...drafts.types.values()].some(({ stored }) => stored.name === table.name)) return false;
  if (drafts.throughs.has(table.name)) return false;
  drafts.throughs.add(table.name);
  const claim = (owner: DraftType, key: StoredForeignKey, other: DraftType): string => {
    const relation = prismaRelationOf(table);
    const plural = pluralize(relation === undefined ? stemOf(key, other) : other.name);
    // A relation that has a name, such as `_Likes`, is seldom the only one between its models.
    const isNamed = relation !== undefined && !/^\w+To[A-Z]\w*$/.test(relation);
    const wish = isNamed ? `${relation}_${plural}` : plural;
    const isWayBack = relation !== undefined && owner === other && key === from;
    return owner.fieldNames.claim(
      isWayBack ? `${wish}_reverse` : wish,
      `${plural}_through_${table.name}`,
    );
  };
  const name = claim(parent, to, target);
  const back = claim(target, from, parent);
  const through = { through: table.name, from: from.columns, to: to.columns };
  const line = `${name}: [${target.name}!]! ${directive("relation", through)}`;
  parent.lines.push(described(table.comment, line));
  target.lines.push(`${back}: [${parent.name}!]! ${directive("relation", { reverse: name })}`);
  return true;
}

function targetOf({ types, catalog }: Drafts, key: StoredForeignKey): DraftType | undefined {
  return types.get(catalog.table({ schema: key.schema, name: key.table }));
}

/** `author_id` gives `author`. */
function stemOf({ columns }: StoredForeignKey, target: DraftType): string {
  const [only = "", another] = columns;
  return (
    (!another && only.replace(/(^|[_ -])id$/i, "").replace(/([a-z])I[dD]$/, "$1")) || target.name
  );
}
