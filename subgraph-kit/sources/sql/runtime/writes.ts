import { sql } from "kysely";
import { didYouMean } from "../../../../common/did-you-mean.js";
import type { Changes } from "../../../runtime/changes/changes.js";
import { contractError } from "../../../runtime/errors.js";
import type { Args } from "../../../runtime/field-resolver.js";
import { Password } from "../../../runtime/scalars/password.js";
import { allOf, type Sql, tableId } from "../database/dialect.js";
import { type Column, type Table, timeColumn } from "../model/model.js";
import { addDeleteCascades, addUpdateCascades } from "./changes/cascades.js";
import { ownWrite } from "./changes/watch-statements.js";
import { sqlError } from "./errors.js";
import type { AnyHooks, Call, Row } from "./hooks.js";
import { checkReferences, equalTo, writeLinks } from "./links.js";
import { ref, rowsOf, type Store } from "./store.js";
import { type Scope, scopeOf } from "./where.js";

export interface Change {
  /** The values that find the row. */
  readonly key?: Args;
  /** The key's columns, if they are not those that clients use. */
  readonly by?: readonly Column[];
  readonly input?: Args | undefined;
}

/** Runs one write with its hooks, whole or not at all. */
export async function write(
  store: Store,
  call: Call,
  table: Table,
  kind: "create" | "update" | "delete",
  change: Change,
): Promise<Row> {
  const scope = await scopeOf(store, table, call.context);
  return store.transactions.atomically(call.db, call.context, (db) =>
    new Mutation(store, { ...call, db }, table, scope, change)[kind](),
  );
}

class Mutation {
  private readonly hooks: AnyHooks;
  private readonly input: Args;
  /** Absent unless a gateway wants to know. */
  private readonly changes: Changes | undefined;
  private readonly now = new Date();

  constructor(
    private readonly store: Store,
    private readonly call: Call,
    private readonly table: Table,
    private readonly scope: Scope,
    private readonly change: Change,
  ) {
    this.hooks = store.hooksOf(table);
    this.changes = store.transactions.changesIn(call.db, call.context);
    this.input = Object.assign(Object.create(null), change.input);
  }

  async create(): Promise<Row> {
    const { store, call, table, hooks } = this;
    const values = { ...this.stamps("CREATED", "UPDATED"), ...this.givenValues() };
    const written = this.merged(values, await hooks.beforeCreate?.({ ...call, values }));
    await checkReferences(store, call, table, written);
    const parameters = await this.parameters(written);
    const names = sql.join([...parameters.keys()].map((column) => ref(column)));
    const content =
      parameters.size > 0
        ? sql`(${names}) values (${sql.join([...parameters.values()])})`
        : sql`default values`;
    const row = await this.returning(sql`insert into ${tableId(table)} ${content}`);
    // A foreign key that the database filled in is known only now.
    const filled = Object.entries(row).filter(([field]) => !Object.hasOwn(written, field));
    await checkReferences(store, call, table, Object.fromEntries(filled), row);
    await writeLinks(store, call, table, row, this.input);
    await hooks.afterCreate?.({ ...call, row });
    return row;
  }

  async update(): Promise<Row> {
    const { store, call, table, hooks } = this;
    const previous = await this.lockRow();
    const values = { ...this.stamps("UPDATED"), ...this.givenValues() };
    const more = await hooks.beforeUpdate?.({ ...call, row: previous, values });
    const written = this.merged(values, more);
    await checkReferences(store, call, table, written, previous);
    const isChanged = Object.keys(written).length > 0;
    const row = isChanged ? await this.returning(await this.updating(written)) : previous;
    if (this.changes) {
      // Its key may have changed.
      store.tableChanges.addRow(this.changes, table, previous);
      addUpdateCascades(store, this.changes, table, [previous, row]);
    }
    await writeLinks(store, call, table, row, this.input);
    await hooks.afterUpdate?.({ ...call, row, previous });
    return row;
  }

  async delete(): Promise<Row> {
    const { store, call, table, hooks, changes } = this;
    const previous = await this.lockRow();
    await hooks.beforeDelete?.({ ...call, row: previous });
    const isSoft = timeColumn(table, "DELETED") !== undefined;
    if (changes && !isSoft)
      await addDeleteCascades(store, call.db, changes, { table, rows: [previous] });
    const statement = isSoft
      ? await this.updating(this.stamps("DELETED", "UPDATED"))
      : sql`delete from ${tableId(table)} where ${this.isTheRow()}`;
    const row = await this.returning(statement, allOf([]));
    await hooks.afterDelete?.({ ...call, row });
    return row;
  }

  private isTheRow(): Sql {
    const { key, by = this.table.lookup } = this.change;
    const values = by.map(({ field }) => key?.[field]);
    return allOf([equalTo(this.store, by, values), this.scope()]);
  }

  private async lockRow(): Promise<Row> {
    const { store, table } = this;
    const statement = sql`select ${store.selection(table)} from ${tableId(table)}
      where ${this.isTheRow()} limit 2 ${store.dialect.lockRows}`;
    return store.rowReader(table)(this.only(await rowsOf(statement, this.call.db)));
  }

  private async updating(values: Row): Promise<Sql> {
    const parameters = [...(await this.parameters(values))];
    const settings = parameters.map(([column, value]) => sql`${ref(column)} = ${value}`);
    return sql`update ${tableId(this.table)} set ${sql.join(settings)} where ${this.isTheRow()}`;
  }

  /** Runs a write, whose row must be one that the request can still see afterwards. */
  private async returning(statement: Sql, isAllowed = this.scope()): Promise<Row> {
    const { store, table } = this;
    const whole = sql`${statement} returning ${store.selection(table)},
      case when ${isAllowed} then 1 else 0 end as allowed`;
    const selected = this.only(await rowsOf(ownWrite(whole), this.call.db));
    if (selected.allowed !== 1)
      throw sqlError("FORBIDDEN", `This ${table.typeName} may not have these values.`);
    const row = store.rowReader(table)(selected);
    if (this.changes) store.tableChanges.addRow(this.changes, table, row);
    return row;
  }

  private only([row, another]: Row[]): Row {
    const { typeName } = this.table;
    if (!row) throw sqlError("NOT_FOUND", `No ${typeName} has this key.`);
    if (another) throw contractError(`More than one ${typeName} has this key.`);
    return row;
  }

  private stamps(...times: Column["time"][]): Row {
    const columns = times.flatMap((time) => timeColumn(this.table, time) ?? []);
    return Object.fromEntries(columns.map(({ field }) => [field, this.now]));
  }

  private givenValues(): Row {
    const { input } = this;
    const given = this.table.columns.filter(({ field }) => input[field] !== undefined);
    return Object.fromEntries(given.map(({ field }) => [field, input[field]]));
  }

  /** The values with those that a hook returned. */
  private merged(values: Row, fromHook: unknown): Row {
    const { columns, typeName } = this.table;
    const fields = columns.map(({ field }) => field);
    const entries = Object.entries({ ...values, ...(fromHook as Row | undefined) });
    const [unknown] = entries.find(([field]) => !fields.includes(field)) ?? [];
    if (unknown === undefined)
      return Object.fromEntries(entries.filter(([, v]) => v !== undefined));
    const hint = didYouMean(unknown, fields);
    throw new Error(`A hook of "${typeName}" set "${unknown}", which is not a column.${hint}`);
  }

  private async parameters(values: Row): Promise<Map<Column, unknown>> {
    const parameters = new Map<Column, unknown>();
    for (const column of this.table.columns.filter(({ field }) => Object.hasOwn(values, field))) {
      const value = values[column.field];
      // An existing table may allow a null that the schema does not.
      if (value === null && column.required && column.isInput) {
        throw sqlError("NOT_NULL_VIOLATION", `"${column.field}" cannot be null.`, [column.field]);
      }
      const isPassword = column.type.kind === "Password" && value !== null;
      const stored = isPassword ? await hashOf(value) : value;
      parameters.set(column, this.store.parameter(column, stored));
    }
    return parameters;
  }
}

function hashOf(password: unknown): Promise<string> {
  return (password instanceof Password ? password : new Password(String(password))).hash();
}
