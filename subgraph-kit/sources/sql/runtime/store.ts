import { sql } from "kysely";
import { failOn, problemAt } from "../../../schema/schema-error.js";
import type { Catalog, StoredColumn } from "../database/catalog.js";
import type { Connection, Dialect, Sql, SqlDatabase } from "../database/dialect.js";
import type { Column, Model, Table } from "../model/model.js";
import type { SqlConfig } from "../sql-config.js";
import { type Codec, codecOf } from "../values/codec.js";
import { TableChanges } from "./changes/table-changes.js";
import { sqlError, violationError } from "./errors.js";
import type { AnyHooks, Row } from "./hooks.js";
import { Transactions } from "./transactions.js";

interface Bound extends Codec {
  readonly stored: StoredColumn;
}

/** The model's tables, matched with those of a live database. */
export class Store {
  readonly transactions: Transactions;
  readonly tableChanges: TableChanges;
  readonly dialect: Dialect;
  private readonly catalog: Catalog;
  private readonly columns = new Map<Column, Bound>();

  /** Throws an `InputError` that names each table and column that the database lacks. */
  constructor(
    readonly model: Model,
    { db, dialect, catalog }: Connection & { readonly catalog: Catalog },
    readonly config: SqlConfig,
    private readonly hooks: ReadonlyMap<string | undefined, AnyHooks>,
  ) {
    this.tableChanges = new TableChanges(model, catalog);
    this.transactions = new Transactions(db, this.tableChanges);
    this.dialect = dialect;
    this.catalog = catalog;
    const advice = 'Run "sennit db apply".';
    const problems = model.tables.flatMap((table) => {
      if (!catalog.table(table)) {
        return problemAt(table.node, `The database has no table "${table.name}". ${advice}`);
      }
      return table.columns.flatMap((column) => {
        const stored = catalog.column(table, column);
        if (stored) this.columns.set(column, { stored, ...codecOf(column.type, stored, dialect) });
        const message = `The table "${table.name}" has no column "${column.name}". ${advice}`;
        return stored ? [] : problemAt(column.node, message);
      });
    });
    failOn(problems);
  }

  hooksOf(table: Table): AnyHooks {
    return this.hooks.get(table.typeName) ?? {};
  }

  bound(column: Column): Bound {
    return this.columns.get(column) as Bound;
  }

  /** A value as a parameter. Throws if the column cannot hold it. */
  parameter(column: Column, value: unknown): unknown {
    const encoded = value === null ? null : this.bound(column).encode(value);
    if (encoded !== undefined) return encoded;
    const { field, isOutput, isInput, isSearchable } = column;
    const [name, fields] =
      isOutput || isInput || isSearchable ? [`"${field}"`, [field]] : ["A column"];
    throw sqlError("BAD_USER_INPUT", `${name} cannot hold this value.`, fields);
  }

  /** A key's values as parameters, or undefined if no row can have them. */
  keyParameters(columns: readonly Column[], values: readonly unknown[]): unknown[] | undefined {
    const parameters = columns.map((column, at) =>
      values[at] == null ? undefined : this.bound(column).encode(values[at]),
    );
    return parameters.includes(undefined) ? undefined : parameters;
  }

  /** That a column holds a part of a key. */
  holds(column: Column, part: Sql, alias?: string): Sql {
    return this.dialect.holds(ref(column, alias), part, this.bound(column).stored);
  }

  /** Every column of a table, under short names that `rowReader` knows. */
  selection(table: Table, alias?: string): Sql {
    const items = table.columns.map((column, at) => {
      const value = this.dialect.select(ref(column, alias), column.type, this.bound(column).stored);
      return sql`${value} as ${sql.raw(`c${at}`)}`;
    });
    return sql.join(items);
  }

  /** Gives a function from what `selection` selected to a row. */
  rowReader({ columns }: Table): (selected: Row) => Row {
    const parts = columns.map((column, at) => ({
      field: column.field,
      alias: `c${at}`,
      decode: this.bound(column).decode,
    }));
    return (selected) => {
      const row: Row = {};
      for (const { field, alias, decode } of parts) {
        const raw = selected[alias];
        row[field] = raw === null ? null : decode(raw);
      }
      return row;
    };
  }

  /** Runs an operation on a table, and puts what the database refuses in the schema's words. */
  async explained<Result>(table: Table, work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      const violation = this.dialect.violation(error);
      throw violation ? violationError(violation, table, this.catalog) : error;
    }
  }
}

export function ref({ name }: Column, alias?: string): Sql {
  return alias ? sql.id(alias, name) : sql.id(name);
}

export async function rowsOf(statement: Sql, db: SqlDatabase): Promise<Row[]> {
  return (await statement.execute(db)).rows as Row[];
}
