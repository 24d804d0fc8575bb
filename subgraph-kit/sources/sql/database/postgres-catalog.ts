import { sql } from "kysely";
import { Catalog, type StoredTable } from "./catalog.js";
import type { Sql, SqlDatabase } from "./dialect.js";

/** The names of a table's columns with these numbers, in their order. */
const names = (table: string, numbers: string): Sql => sql`array(
  select a.attname from unnest(${sql.raw(numbers)}) with ordinality n(number, place)
  join pg_attribute a on a.attrelid = ${sql.raw(table)} and a.attnum = n.number order by n.place)`;

const list = (select: Sql): Sql => sql`(select coalesce(json_agg(x), '[]') from (${select}) x)`;

// `b` is the column's type under any domains, and `e` is that, or its element if it is an array.
const COLUMNS = sql`
  select a.attname as name, format_type(a.atttypid, a.atttypmod) as type,
    format_type(b.oid, -1) as "baseType", col_description(c.oid, a.attnum) as comment,
    case when b.typcategory = 'A' then greatest(a.attndims, 1) else 0 end as "listDepth",
    a.attnotnull as required,
    case when a.attgenerated = '' then pg_get_expr(d.adbin, d.adrelid) end as default,
    case when a.attgenerated <> '' then 'computed'
      when a.attidentity <> '' or pg_get_expr(d.adbin, d.adrelid) like 'nextval(%' then 'counter'
    end as generated,
    case when e.typtype = 'e' then json_build_object('name', e.typname, 'labels',
      array(select enumlabel from pg_enum where enumtypid = e.oid order by enumsortorder))
    end as enum
  from pg_attribute a
  left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  join pg_type b on b.oid = (
    with recursive chain as (
      select oid, typbasetype from pg_type where oid = a.atttypid
      union all select t.oid, t.typbasetype from pg_type t join chain on t.oid = chain.typbasetype
    ) select oid from chain where typbasetype = 0)
  join pg_type e on e.oid = case when b.typcategory = 'A' then b.typelem else b.oid end
  where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped order by a.attnum`;

const INDEXES = sql`
  select r.relname as name, i.indisunique as unique, i.indpred is not null as partial,
    case when i.indexprs is null then ${names("c.oid", "(i.indkey::int2[])[:i.indnkeyatts - 1]")}
      else '{}' end as columns
  from pg_index i join pg_class r on r.oid = i.indexrelid
  where i.indrelid = c.oid and i.indisvalid order by r.relname`;

const FOREIGN_KEYS = sql`
  select ${names("c.oid", "k.conkey")} as columns, s.nspname as schema, r.relname as table,
    ${names("k.confrelid", "k.confkey")} as references,
    case k.confdeltype when 'c' then 'CASCADE' when 'n' then 'SET_NULL' when 'r' then 'RESTRICT'
    end as "onDelete"
  from pg_constraint k
  join pg_class r on r.oid = k.confrelid join pg_namespace s on s.oid = r.relnamespace
  where k.conrelid = c.oid and k.contype = 'f' and (k.conparentid = 0 or c.relispartition)
  order by k.conkey, k.conname`;

const TABLES = sql`
  select n.nspname as schema, c.relname as name, pg_table_is_visible(c.oid) as "isVisible",
    c.relkind not in ('r', 'p') as "isView", obj_description(c.oid, 'pg_class') as comment,
    c.relrowsecurity as "hasRowSecurity",
    case when c.relispartition then 'it is a partition, whose rows are in its parent'
      when not (has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select'))
        then 'this user may not read all of it'
      when not c.relispopulated then 'it has never been refreshed' end as obstacle,
    ${list(COLUMNS)} as columns,
    coalesce((select ${names("c.oid", "k.conkey")} from pg_constraint k
      where k.conrelid = c.oid and k.contype = 'p'), '{}') as "primaryKey",
    ${list(INDEXES)} as indexes,
    ${list(FOREIGN_KEYS)} as "foreignKeys",
    array(select conname from pg_constraint where conrelid = c.oid and contype = 'c') as checks
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f')
    and n.nspname !~ '^pg_' and n.nspname <> 'information_schema'
  order by not pg_table_is_visible(c.oid), n.nspname, c.relname`;

export async function readPostgresCatalog(db: SqlDatabase): Promise<Catalog> {
  const { rows } = await sql<{ tables: string }>`select ${list(TABLES)}::text as tables`.execute(
    db,
  );
  const tables: StoredTable[] = JSON.parse(rows[0]?.tables ?? "[]");
  return new Catalog(tables, (name) => name);
}
