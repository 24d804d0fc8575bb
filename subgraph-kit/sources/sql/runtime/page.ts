import { sql } from "kysely";
import type { Args } from "../../../runtime/field-resolver.js";
import type { Sql } from "../database/dialect.js";
import type { Column, Table } from "../model/model.js";
import { sqlError } from "./errors.js";
import { ref, type Store } from "./store.js";
import { type Author, columnsFor, listFilter } from "./where.js";

/** The name of the table that a statement reads. */
export const ROWS = "t";

/** A list's arguments, checked and as SQL. */
export interface Page {
  readonly where: Sql;
  /** Undefined for a table with nothing to sort by. */
  readonly order: Sql | undefined;
  readonly first: number;
  readonly offset: number;
}

export function readPage(store: Store, table: Table, args: Args, author: Author = "client"): Page {
  const { page_size, max_page_size } = store.config;
  const first = (args.first ?? page_size) as number;
  const offset = (args.offset ?? 0) as number;
  if (first < 0 || first > max_page_size) {
    throw sqlError("BAD_USER_INPUT", `"first" must be from 0 to ${max_page_size}.`);
  }
  if (offset < 0) throw sqlError("BAD_USER_INPUT", '"offset" cannot be negative.');
  const where = listFilter(store, table, args.where, ROWS, author);
  return {
    where,
    order: orderOf(store, table, (args.orderBy ?? []) as Args[], author),
    first,
    offset,
  };
}

function orderOf(
  store: Store,
  table: Table,
  orderBy: readonly Args[],
  author: Author,
): Sql | undefined {
  const sortable = columnsFor(author, table);
  const directions = new Map<Column, unknown>();
  for (const item of orderBy) {
    const [column, another] = sortable.filter(
      ({ field }) => Object.hasOwn(item, field) && item[field] != null,
    );
    if (!column || another) {
      throw sqlError("BAD_USER_INPUT", 'Each item of "orderBy" must have exactly one field.');
    }
    if (!directions.has(column)) directions.set(column, item[column.field]);
  }
  // Ties are broken, so that pages neither overlap nor skip a row.
  for (const column of table.primaryKey.length > 0 ? table.primaryKey : sortable) {
    if (!directions.has(column)) directions.set(column, "ASC");
  }
  const terms = [...directions].map(([column, direction]) => {
    const { stored } = store.bound(column);
    const value = store.dialect.comparable(ref(column, ROWS), column.type, stored);
    // The databases differ on where nulls go.
    const [way, nulls] = direction === "DESC" ? ["desc", "first"] : ["asc", "last"];
    return sql`${value} ${sql.raw(stored.required ? way : `${way} nulls ${nulls}`)}`;
  });
  return terms.length > 0 ? sql.join(terms) : undefined;
}
