import { sql } from "kysely";
import { contractError } from "../../../runtime/errors.js";
import type { Args } from "../../../runtime/field-resolver.js";
import { tableId } from "../database/dialect.js";
import { objectWith, valueAt } from "../model/key-paths.js";
import type { Column, Relation, Table, TableKey } from "../model/model.js";
import type { Call, Row } from "./hooks.js";
import { ROWS, readPage } from "./page.js";
import { orderBy, readByKeys } from "./read-by-keys.js";
import { rowsOf, type Store } from "./store.js";
import { type Author, scopeOf } from "./where.js";

export async function find(
  store: Store,
  call: Call,
  table: Table,
  { columns, paths }: TableKey,
  keys: readonly unknown[],
): Promise<(Row | null)[]> {
  const values = keys.map((key) => paths.map((path) => valueAt(key, path)));
  const found = await readByKeys(store, call, { table, columns }, values);
  return found.map(([row = null]) => row);
}

export async function get(
  store: Store,
  call: Call,
  table: Table,
  key: Args,
  columns: readonly Column[] = table.lookup,
): Promise<Row | null> {
  const hooks = store.hooksOf(table);
  await hooks.beforeGet?.({ ...call, key });
  const paths = columns.map(({ field }) => [field]);
  const [row = null] = await find(store, call, table, { columns, paths }, [key]);
  await hooks.afterGet?.({ ...call, row });
  return row;
}

export async function list(
  store: Store,
  call: Call,
  table: Table,
  args: Args,
  author?: Author,
): Promise<Row[]> {
  const hooks = store.hooksOf(table);
  const { where, order, first, offset } = readPage(store, table, args, author);
  await hooks.beforeList?.({ ...call, where: args.where ?? {}, first, offset });
  const scope = await scopeOf(store, table, call.context);
  const statement = sql`select ${store.selection(table, ROWS)} from ${tableId(table)} as ${sql.id(ROWS)}
    where ${scope(ROWS)} and ${where} ${orderBy(order)} limit ${first} offset ${offset}`;
  const rows = (await rowsOf(statement, call.db)).map(store.rowReader(table));
  await hooks.afterList?.({ ...call, rows });
  return rows;
}

/** A relation's value for each parent. */
export async function follow(
  store: Store,
  call: Call,
  relation: Relation,
  args: Args,
  parents: readonly unknown[],
): Promise<unknown[]> {
  const { target, through, isList } = relation;
  const keys = parents.map((parent) => keyIn(parent, relation));
  if (target.table) {
    const { table, columns } = target;
    const page = isList ? readPage(store, table, args) : undefined;
    const found = await readByKeys(store, call, { table, columns, through, page }, keys);
    return isList ? found : found.map(([row = null]) => row);
  }

  // The target is another subgraph's, and the gateway needs only its key.
  if (!through)
    return keys.map((key) => (key.includes(null) ? null : objectWith(target.paths, key)));
  const { table, from, to } = through;
  const page = readPage(store, table, { first: args.first, offset: args.offset });
  const found = await readByKeys(store, call, { table, columns: from, page }, keys);
  const referenceIn = (link: Row): object =>
    objectWith(
      target.paths,
      to.map(({ field }) => link[field]),
    );
  return found.map((links) => links.map(referenceIn));
}

function keyIn(object: unknown, { parent, field }: Relation): unknown[] {
  return parent.paths.map((path) => {
    const value = valueAt(object, path);
    if (value !== undefined) return value;
    throw contractError(`"${parent.typeName}.${field}" needs "${path.join(".")}" in its parent.`);
  });
}
