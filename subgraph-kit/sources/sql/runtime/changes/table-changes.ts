import { remember } from "../../../../../common/remember.js";
import type { Changes } from "../../../../runtime/changes/changes.js";
import type { Catalog, StoredForeignKey, StoredTable } from "../../database/catalog.js";
import { objectWith } from "../../model/key-paths.js";
import type { Column, Model, Table, TableKey } from "../../model/model.js";
import type { Row } from "../hooks.js";

/** A row holds these as a representation does. A time or a decimal has many spellings. */
const ONE_SPELLING = new Set(["ID", "String", "Int", "Int64", "UUID", "Boolean", "enum"]);

export function hasOneSpelling({ type }: Column): boolean {
  return ONE_SPELLING.has(type.kind);
}

/** A foreign key, with the table that has it. */
export interface Referrer extends StoredForeignKey {
  readonly from: StoredTable;
}

/** Says which entities and types show the rows of a table. */
export class TableChanges {
  private readonly referrers = new Map<StoredTable | undefined, Referrer[]>();
  private readonly tables = new Map<StoredTable | undefined, Table[]>();
  private readonly views: readonly Table[];

  constructor(
    private readonly model: Model,
    readonly catalog: Catalog,
  ) {
    for (const from of catalog.tables) {
      for (const key of from.foreignKeys) {
        const target = catalog.table({ schema: key.schema, name: key.table });
        remember(this.referrers, target, () => []).push({ ...key, from });
      }
    }
    for (const table of model.tables)
      remember(this.tables, catalog.table(table), () => []).push(table);
    this.views = model.tables.filter((table) => catalog.table(table)?.isView);
  }

  /** The database's own foreign keys to a table, which the schema need not know of. */
  referrersOf(stored: StoredTable | undefined): readonly Referrer[] {
    return this.referrers.get(stored) ?? [];
  }

  tablesOn(stored: StoredTable | undefined): readonly Table[] {
    return this.tables.get(stored) ?? [];
  }

  addRow(changes: Changes, table: Table, row: Row): void {
    for (const { type, keys } of this.typesShowing(table))
      changes.add({ type, key: keyOf(keys, row) });
    for (const other of this.affectedBy(this.catalog.table(table))) {
      if (other !== table) this.addWhole(changes, other);
    }
  }

  /** For a write to rows that are not known. */
  addTable(changes: Changes, stored: StoredTable): void {
    for (const table of this.affectedBy(stored)) this.addWhole(changes, table);
  }

  /** The same, with every table that the write may cascade to. */
  addWithReferrers(changes: Changes, stored: StoredTable): void {
    const reached = new Set([stored]);
    // A set's loop also visits what is added during it.
    for (const each of reached) {
      this.addTable(changes, each);
      for (const { from } of this.referrersOf(each)) reached.add(from);
    }
  }

  /** Nothing says which tables a view reads or writes. */
  private affectedBy(stored: StoredTable | undefined): readonly Table[] {
    return stored?.isView ? this.model.tables : [...this.tablesOn(stored), ...this.views];
  }

  private addWhole(changes: Changes, table: Table): void {
    for (const { type } of this.typesShowing(table)) changes.add({ type });
  }

  /** Its own type, and the parents of the relations that go through it. */
  private *typesShowing(table: Table): Iterable<{ type: string; keys: readonly TableKey[] }> {
    if (table.typeName !== undefined) yield { type: table.typeName, keys: table.keys };
    for (const { parent, through } of this.model.relations) {
      if (through?.table !== table) continue;
      yield { type: parent.typeName, keys: [{ paths: parent.paths, columns: through.from }] };
    }
  }
}

/** The fields of all the keys together. */
function keyOf(keys: readonly TableKey[], row: Row): object | undefined {
  const usable = keys.filter(({ columns }) => columns.every(hasOneSpelling));
  if (usable.length === 0) return undefined;
  const values = usable.flatMap(({ columns }) => columns.map(({ field }) => row[field]));
  return objectWith(
    usable.flatMap(({ paths }) => paths),
    values,
  );
}
