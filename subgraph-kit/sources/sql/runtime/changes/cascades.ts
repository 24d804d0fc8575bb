import { sql } from "kysely";
import { type Changes, MOST_KEYS } from "../../../../runtime/changes/changes.js";
import { anyOf, type SqlDatabase, tableId } from "../../database/dialect.js";
import type { Column, Table } from "../../model/model.js";
import type { Row } from "../hooks.js";
import { equalTo } from "../links.js";
import { rowsOf, type Store } from "../store.js";
import { hasOneSpelling, type Referrer } from "./table-changes.js";

/** Adds the rows that deleting a row will delete or change. It reads them, so it has to come first. */
export async function addDeleteCascades(
  store: Store,
  db: SqlDatabase,
  changes: Changes,
  first: { table: Table; rows: readonly Row[] },
): Promise<void> {
  const { tableChanges } = store;
  const deleted = [first];
  let room = MOST_KEYS;
  for (const { table, rows } of deleted) {
    for (const referrer of tableChanges.referrersOf(tableChanges.catalog.table(table))) {
      const { from, onDelete } = referrer;
      const [child] = tableChanges.tablesOn(from);
      // A relation's own join table shows only in fields that hold the deleted type.
      if (onDelete === "RESTRICT" || (child && child.typeName === undefined)) continue;
      const found =
        child && (await referringRows(store, db, { table, rows, referrer, child, room }));
      if (!child || !found) {
        if (onDelete === "CASCADE") tableChanges.addWithReferrers(changes, from);
        else tableChanges.addTable(changes, from);
        continue;
      }
      room -= found.length;
      for (const row of found) tableChanges.addRow(changes, child, row);
      if (onDelete === "CASCADE" && found.length > 0) deleted.push({ table: child, rows: found });
    }
  }
}

/** Adds the tables whose foreign keys may follow a column that an update has changed. */
export function addUpdateCascades(
  store: Store,
  changes: Changes,
  table: Table,
  [before, after]: [Row, Row],
): void {
  const { tableChanges } = store;
  for (const { from, references } of tableChanges.referrersOf(tableChanges.catalog.table(table))) {
    const columns = columnsNamed(store, table, references);
    const isChanged = columns.some(({ field }) => String(before[field]) !== String(after[field]));
    if (isChanged) tableChanges.addWithReferrers(changes, from);
  }
}

interface Search {
  readonly table: Table;
  readonly rows: readonly Row[];
  readonly referrer: Referrer;
  readonly child: Table;
  readonly room: number;
}

/** Undefined if there are more than `room`, or if a query might miss some. */
async function referringRows(
  store: Store,
  db: SqlDatabase,
  { table, rows, referrer, child, room }: Search,
): Promise<Row[] | undefined> {
  const targets = columnsNamed(store, table, referrer.references).filter(hasOneSpelling);
  const columns = columnsNamed(store, child, referrer.columns);
  const isKnown = [targets, columns].every(({ length }) => length === referrer.columns.length);
  if (!isKnown || referrer.from.hasRowSecurity) return undefined;
  const conditions = rows.map((row) =>
    equalTo(
      store,
      columns,
      targets.map(({ field }) => row[field]),
    ),
  );
  const statement = sql`select ${store.selection(child)} from ${tableId(child)}
    where ${anyOf(conditions)} limit ${sql.lit(room + 1)}`;
  const found = await rowsOf(statement, db);
  return found.length > room ? undefined : found.map(store.rowReader(child));
}

function columnsNamed({ tableChanges }: Store, table: Table, names: readonly string[]): Column[] {
  const { fold } = tableChanges.catalog;
  return names.flatMap((name) => table.columns.find((it) => fold(it.name) === fold(name)) ?? []);
}
