import { sql } from "kysely";
import { isJsonObject } from "../../../../common/json.js";
import { allOf, anyOf, type Sql } from "../database/dialect.js";
import {
  type Column,
  filterColumns,
  isComparable,
  type Table,
  timeColumn,
} from "../model/model.js";
import { sqlError } from "./errors.js";
import { ref, type Store } from "./store.js";

/** These keep a client's filter well inside SQLite's limits on depth and on parameters. */
const MOST_CONDITIONS = 200;
const MOST_VALUES = 10_000;

const COMPARISONS = new Map([
  ["eq", "="],
  // Unlike `<>`, it holds for a null, as a client expects.
  ["ne", "is distinct from"],
  ["lt", "<"],
  ["lte", "<="],
  ["gt", ">"],
  ["gte", ">="],
]);

/** Who wrote a filter. The subgraph's own code may use any column, and leave no value unset. */
export type Author = "client" | "code" | "row filter";

export function columnsFor(author: Author, table: Table): Column[] {
  return author === "client" ? filterColumns(table) : table.columns.filter(isComparable);
}

/** A list's `where`. */
export function listFilter(
  store: Store,
  table: Table,
  where: unknown,
  alias: string,
  author: Author,
): Sql {
  return new Filter(store, table, alias, author).of(where ?? {});
}

/** The conditions on the rows that a request may see, given a name for the table. */
export type Scope = (alias?: string) => Sql;

/** The row filter, and not being deleted. Every statement on a table has its scope. */
export async function scopeOf(store: Store, table: Table, context: unknown): Promise<Scope> {
  const hooks = store.hooksOf(table);
  const where = hooks.rowFilter ? await hooks.rowFilter(context) : {};
  const deleted = timeColumn(table, "DELETED");
  return (alias) => {
    const filter = new Filter(store, table, alias, "row filter").of(where);
    return deleted ? allOf([sql`${ref(deleted, alias)} is null`, filter]) : filter;
  };
}

class Filter {
  private readonly columns: readonly Column[];
  private readonly isFromClient: boolean;
  private conditions = 0;
  private values = 0;

  constructor(
    private readonly store: Store,
    private readonly table: Table,
    private readonly alias: string | undefined,
    private readonly author: Author,
  ) {
    this.columns = columnsFor(author, table);
    this.isFromClient = author === "client";
  }

  of(where: unknown): Sql {
    const conditions = this.entries(where, "a filter").map(([name, value]) => {
      if (name === "NOT") return sql`(${this.of(value)} is not true)`;
      if (name === "AND" || name === "OR") {
        const parts = this.list(value, name).map((each) => this.of(each));
        return name === "AND" ? allOf(parts) : anyOf(parts);
      }
      const column = this.columns.find(({ field }) => field === name);
      if (!column) return this.fail(`"${name}" is not a column that can be compared`);
      const tests = this.entries(value, `"${name}"`);
      if (tests.length === 0 && !this.isFromClient) this.fail(`"${name}" has no condition`);
      return allOf(tests.map(([test, operand]) => this.test(column, test, operand)));
    });
    return allOf(conditions);
  }

  private test(column: Column, test: string, operand: unknown): Sql {
    const { store } = this;
    const { stored } = store.bound(column);
    const comparable = (value: Sql): Sql => store.dialect.comparable(value, column.type, stored);
    const right = (value: unknown): Sql => {
      if (value == null) this.fail(`"${test}" has no value`);
      return comparable(sql.val(store.parameter(column, value)));
    };
    const name = ref(column, this.alias);
    const operator = COMPARISONS.get(test);
    if (operator) return sql`${comparable(name)} ${sql.raw(operator)} ${right(operand)}`;
    if (test === "isNull") return operand ? sql`${name} is null` : sql`${name} is not null`;
    if (test === "contains" || test === "startsWith") {
      const position = store.dialect.position(name, operand);
      return test === "contains" ? sql`${position} > 0` : sql`${position} = 1`;
    }
    if (test !== "in" && test !== "notIn") return this.fail(`"${test}" is not a condition`);
    const values = this.list(operand, test).map(right);
    const isIn =
      values.length > 0 ? sql`(${comparable(name)} in (${sql.join(values)}))` : anyOf([]);
    return test === "in" ? isIn : sql`(${isIn} is not true)`;
  }

  /** A client's unset variable is no condition. In a row filter, it is a tenant that is missing. */
  private entries(object: unknown, title: string): [string, unknown][] {
    if (!isJsonObject(object) || object instanceof Date) this.fail(`${title} must be an object`);
    const entries = Object.entries(object).filter(
      ([, value]) => value !== undefined || !this.isFromClient,
    );
    for (const [name, value] of entries) {
      if (value == null) this.fail(`"${name}" is ${value}. To find nulls, use "isNull"`);
    }
    this.conditions += Math.max(entries.length, 1);
    if (this.isFromClient && this.conditions > MOST_CONDITIONS) {
      this.fail(`it has more than ${MOST_CONDITIONS} parts`);
    }
    return entries;
  }

  private list(value: unknown, name: string): unknown[] {
    if (!Array.isArray(value)) this.fail(`"${name}" must be a list`);
    this.values += value.length;
    if (this.isFromClient && this.values > MOST_VALUES) {
      this.fail(`its lists have more than ${MOST_VALUES} items`);
    }
    return value;
  }

  private fail(fault: string): never {
    if (this.isFromClient) throw sqlError("BAD_USER_INPUT", `"where" is not valid: ${fault}.`);
    const title = this.author === "code" ? '"where" for a list' : "row filter";
    throw new Error(`The ${title} of "${this.table.typeName}" is not valid: ${fault}.`);
  }
}
