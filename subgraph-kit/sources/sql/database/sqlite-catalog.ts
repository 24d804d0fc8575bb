import { sql } from "kysely";
import { messageOf } from "../../../../common/message-of.js";
import type { OnDelete } from "../model/model.js";
import { Catalog, type StoredForeignKey, type StoredIndex, type StoredTable } from "./catalog.js";
import type { SqlDatabase } from "./dialect.js";
import { commentsIn } from "./sqlite-comments.js";

interface Listed {
  readonly name: string;
  readonly type: string;
  readonly withoutRowid: number;
  readonly definition: string;
}

interface ColumnInfo {
  readonly name: string;
  readonly type: string;
  readonly notnull: number;
  readonly dflt_value: string | null;
  readonly pk: number;
  readonly hidden: number;
}

const ON_DELETE: Record<string, OnDelete> = {
  CASCADE: "CASCADE",
  "SET NULL": "SET_NULL",
  RESTRICT: "RESTRICT",
};

/** SQLite ignores the case of ASCII letters in names. */
const fold = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

export async function readSqliteCatalog(db: SqlDatabase): Promise<Catalog> {
  const { rows } = await sql<Listed>`
    select l.name, l.type, l.wr as withoutRowid, s.sql as definition
    from pragma_table_list l join sqlite_schema s on s.name = l.name and s.type <> 'trigger'
    where l.schema = 'main' and l.type <> 'shadow' and substr(l.name, 1, 7) <> 'sqlite_'
    order by l.name`.execute(db);
  const tables: StoredTable[] = [];
  for (const listed of rows) tables.push(await readTable(db, listed));
  const catalog = new Catalog(tables, fold);
  const resolved = tables.map((table) => ({
    ...table,
    foreignKeys: table.foreignKeys.map((key) => asDeclared(key, catalog)),
  }));
  return new Catalog(resolved, fold);
}

async function readTable(db: SqlDatabase, listed: Listed): Promise<StoredTable> {
  const { name, definition } = listed;
  let obstacle: string | null = null;
  let columns: ColumnInfo[] = [];
  try {
    const query = sql<ColumnInfo>`select * from pragma_table_xinfo(${name}) where hidden <> 1`;
    columns = (await query.execute(db)).rows;
  } catch (error) {
    // A view of a table that is gone, or a virtual table whose module is not loaded.
    obstacle = messageOf(error);
  }
  const key = columns.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
  const isRowid = (column: ColumnInfo): boolean =>
    column.pk > 0 && key.length === 1 && fold(column.type) === "integer" && !listed.withoutRowid;
  const [comment = null, ...comments] = listed.type === "table" ? commentsIn(definition) : [];
  return {
    schema: null,
    name,
    isVisible: true,
    isView: listed.type !== "table",
    comment,
    hasRowSecurity: false,
    obstacle,
    columns: columns.map((column, at) => ({
      name: column.name,
      comment: comments[at] ?? null,
      type: fold(column.type),
      baseType: fold(column.type),
      listDepth: 0,
      required: column.notnull === 1 || isRowid(column),
      default: column.dflt_value,
      generated: column.hidden > 1 ? "computed" : isRowid(column) ? "counter" : null,
      enum: null,
    })),
    primaryKey: key.map((column) => column.name),
    indexes: await readIndexes(db, name),
    foreignKeys: await readForeignKeys(db, name),
    checks: [...definition.matchAll(/constraint "((?:[^"]|"")+)" check/gi)].map(([, quoted = ""]) =>
      quoted.replaceAll('""', '"'),
    ),
  };
}

async function readIndexes(db: SqlDatabase, table: string): Promise<StoredIndex[]> {
  const { rows } = await sql<{ name: string; unique: number; partial: number; columns: string }>`
    select l.name, l."unique", l.partial, json_group_array(i.name order by i.seqno) as columns
    from pragma_index_list(${table}) l, pragma_index_info(l.name) i
    group by l.name order by l.name`.execute(db);
  return rows.map(({ name, unique, partial, columns }) => ({
    name,
    columns: namesIn(columns),
    unique: unique === 1,
    partial: partial === 1,
  }));
}

async function readForeignKeys(db: SqlDatabase, table: string): Promise<StoredForeignKey[]> {
  const { rows } = await sql<Record<"table" | "on_delete" | "columns" | "targets", string>>`
    select "table", on_delete, json_group_array("from" order by seq) as columns,
      json_group_array("to" order by seq) as targets
    from pragma_foreign_key_list(${table}) group by id order by id desc`.execute(db);
  return rows.map((row) => ({
    columns: namesIn(row.columns),
    schema: null,
    table: row.table,
    references: namesIn(row.targets),
    onDelete: ON_DELETE[row.on_delete] ?? null,
  }));
}

function namesIn(json: string): string[] {
  const names: (string | null)[] = JSON.parse(json);
  return names.every((name) => name !== null) ? names : [];
}

/** A foreign key may spell its target in another case, and may leave out the primary key. */
function asDeclared(key: StoredForeignKey, catalog: Catalog): StoredForeignKey {
  const target = catalog.table({ name: key.table });
  if (!target) return key;
  const references = key.references.map(
    (name) => target.columns.find((column) => fold(column.name) === fold(name))?.name ?? name,
  );
  return {
    ...key,
    table: target.name,
    references: references.length > 0 ? references : target.primaryKey,
  };
}
