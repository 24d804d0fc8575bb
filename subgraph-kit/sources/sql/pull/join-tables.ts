import type { Catalog, StoredTable } from "../database/catalog.js";
import { sameMembers } from "../model/model.js";

/** Whether a table is only two foreign keys to primary keys, and so can be a relation instead. */
export function isJoinTable(table: StoredTable, catalog: Catalog): boolean {
  const { foreignKeys, columns } = table;
  const names = columns.map(({ name }) => name);
  const linked = foreignKeys.flatMap((key) => key.columns);
  const ends = endsOf(table, catalog);
  const [first] = ends;
  return (
    foreignKeys.length === 2 &&
    sameMembers(names, linked) &&
    // Prisma gives its join tables a unique index, and only lately a primary key.
    (sameMembers(names, table.primaryKey) ||
      (isUnique(table, names) && columns.every(({ required }) => required))) &&
    // `through` has no schema of its own, and takes that of the type that it stands on.
    (first?.isVisible ? table.isVisible : first?.schema === table.schema) &&
    !catalog.tables.some((other) => endsOf(other, catalog).includes(table)) &&
    foreignKeys.every((key, at) => ends[at]?.primaryKey.join("\0") === key.references.join("\0"))
  );
}

/** The table that each foreign key leads to. */
export function endsOf(
  { foreignKeys }: StoredTable,
  catalog: Catalog,
): (StoredTable | undefined)[] {
  return foreignKeys.map(({ schema, table }) => catalog.table({ schema, name: table }));
}

/** `PostToTag` for Prisma's `_PostToTag`, whose columns `A` and `B` say nothing of what they hold. */
export function prismaRelationOf({ name, columns, foreignKeys }: StoredTable): string | undefined {
  const names = columns.map((column) => column.name);
  const isPrismas =
    name.startsWith("_") && foreignKeys.length === 2 && sameMembers(names, ["A", "B"]);
  return isPrismas ? name.slice(1) : undefined;
}

export function isUnique(
  { primaryKey, indexes }: StoredTable,
  columns: readonly string[],
): boolean {
  const unique = indexes.filter((index) => index.unique && !index.partial);
  return [primaryKey, ...unique.map((index) => index.columns)].some((each) =>
    sameMembers(each, columns),
  );
}
