import { sql } from "kysely";
import type { Args } from "../../../runtime/field-resolver.js";
import { allOf, type Sql, tableId } from "../database/dialect.js";
import { type Column, type End, type Relation, type Table, writableLinks } from "../model/model.js";
import { ownWrite } from "./changes/watch-statements.js";
import { sqlError } from "./errors.js";
import type { Call, Row } from "./hooks.js";
import { ROWS } from "./page.js";
import { matching, readByKeys } from "./read-by-keys.js";
import { ref, type Store } from "./store.js";
import { scopeOf } from "./where.js";

/** Refuses a foreign key to a row that the request cannot see, just as one to no row at all. */
export async function checkReferences(
  store: Store,
  call: Call,
  { foreignKeys }: Table,
  values: Row,
  previous: Row = {},
): Promise<void> {
  const row = { ...previous, ...values };
  for (const { field, columns, target } of foreignKeys) {
    const key = columns.map((column) => row[column.field]);
    const isSet = columns.some((column) => Object.hasOwn(values, column.field));
    if (isSet && key.every((part) => part != null)) await demand(store, call, target, [key], field);
  }
}

/** Replaces a row's links, in each many-to-many relation that the input has. */
export async function writeLinks(
  store: Store,
  call: Call,
  table: Table,
  row: Row,
  input: Args,
): Promise<void> {
  for (const relation of writableLinks(store.model, table)) {
    const { linksInput = "", target } = relation;
    const given = input[linksInput] as unknown[] | null | undefined;
    if (given === undefined) continue;
    const most = store.config.max_page_size;
    if (given === null || given.length > most) {
      const message = `"${linksInput}" must be a list of at most ${most} items.`;
      throw sqlError("BAD_USER_INPUT", message, [linksInput]);
    }
    const keys = given.map((key) =>
      target.columns.length > 1 ? target.columns.map(({ field }) => (key as Args)[field]) : [key],
    );
    await demand(store, call, target, keys, relation.field);
    await replaceLinks(store, call, relation, row, keys);
  }
}

async function replaceLinks(
  store: Store,
  { db, context }: Call,
  { parent, target, through }: Relation,
  row: Row,
  keys: readonly (readonly unknown[])[],
): Promise<void> {
  if (!through) return;
  const { table, from, to } = through;
  const own = parent.columns.map(({ field }) => row[field]);
  const conditions = [equalTo(store, from, own, "j")];
  if (target.table) {
    // A link to a row that this request cannot see is not this request's to remove.
    const scope = await scopeOf(store, target.table, context);
    conditions.push(sql`exists (select 1 from ${tableId(target.table)} as ${sql.id(ROWS)}
      where ${matching(target.columns, ROWS, to, "j")} and ${scope(ROWS)})`);
  }
  await ownWrite(sql`delete from ${tableId(table)} as j where ${allOf(conditions)}`).execute(db);

  const tuples = keys.map((key) => {
    const values = table.columns.map((column) => {
      const value = from.includes(column) ? own[from.indexOf(column)] : key[to.indexOf(column)];
      return store.parameter(column, value);
    });
    return sql`(${sql.join(values)})`;
  });
  const names = sql.join(table.columns.map((column) => ref(column)));
  const size = Math.floor(store.dialect.maxParameters / table.columns.length);
  for (let start = 0; start < tuples.length; start += size) {
    const some = sql.join(tuples.slice(start, start + size));
    const insert = sql`insert into ${tableId(table)} (${names}) values ${some} on conflict do nothing`;
    await ownWrite(insert).execute(db);
  }
}

async function demand(
  store: Store,
  call: Call,
  { table, columns, typeName }: End,
  keys: readonly (readonly unknown[])[],
  field: string,
): Promise<void> {
  const found = table ? await readByKeys(store, call, { table, columns }, keys) : [];
  if (found.every((rows) => rows.length > 0)) return;
  const message = `"${field}" refers to no ${typeName}.`;
  throw sqlError("FOREIGN_KEY_VIOLATION", message, [field]);
}

/** That the columns hold these values. No row holds a value that its column cannot. */
export function equalTo(
  store: Store,
  columns: readonly Column[],
  values: readonly unknown[],
  alias?: string,
): Sql {
  const parameters = store.keyParameters(columns, values);
  if (!parameters) return sql`(1 = 0)`;
  return allOf(columns.map((column, at) => store.holds(column, sql.val(parameters[at]), alias)));
}
