import { didYouMean } from "../../../../common/did-you-mean.js";
import type { Args } from "../../../runtime/field-resolver.js";
import { type Column, sameMembers, type Table, writableLinks } from "../model/model.js";
import type { SqlAccess, TableOperations } from "../sql-access.js";
import type { Call, Row } from "./hooks.js";
import { get, list } from "./reads.js";
import type { Store } from "./store.js";
import { scopeOf } from "./where.js";
import { write } from "./writes.js";

const PAGE_OPTIONS = ["where", "orderBy", "first", "offset"];

/** What `transaction` and `tablesOf` do for the requests of one subgraph. */
export function accessTo(store: Store): SqlAccess {
  const typed = store.model.tables.filter(({ typeName }) => typeName !== undefined);
  return {
    transaction: (work, context) => store.transactions.run(context, work),
    tables: (call) =>
      Object.fromEntries(typed.map((table) => [table.typeName, operationsOf(store, table, call)])),
  };
}

function operationsOf(
  store: Store,
  table: Table,
  { context, info, db }: Parameters<SqlAccess["tables"]>[0],
): TableOperations<Row> {
  const run = <Result>(work: (call: Call) => Promise<Result>): Promise<Result> =>
    store.explained(table, () => work({ context, info, db: store.transactions.db(db) }));
  const checked = (values: Args): Args => checkValues(store, table, values);
  return {
    get: (key) => run((call) => get(store, call, table, key, columnsOf(table, key))),
    list: (args = {}) => run((call) => list(store, call, table, checkPage(args), "code")),
    create: (values) =>
      run((call) => write(store, call, table, "create", { input: checked(values) })),
    update: (key, values) =>
      run((call) =>
        write(store, call, table, "update", {
          key,
          input: checked(values),
          by: columnsOf(table, key),
        }),
      ),
    delete: (key) =>
      run((call) => write(store, call, table, "delete", { key, by: columnsOf(table, key) })),
    rowFilter: async (alias) => (await scopeOf(store, table, context))(alias).$castTo<boolean>(),
  };
}

/** The columns that `key` names, which have to single out a row. */
function columnsOf(table: Table, key: Args): readonly Column[] {
  const keys = [
    table.primaryKey,
    ...table.keys.map(({ columns }) => columns),
    ...table.indexes.filter(({ unique }) => unique).map(({ columns }) => columns),
  ].filter((columns) => columns.length > 0);
  const fieldsOf = (columns: readonly Column[]): string[] => columns.map(({ field }) => field);
  const found = keys.find((columns) => sameMembers(fieldsOf(columns), Object.keys(key)));
  if (found) return found;
  const known = [...new Set(keys.map((columns) => `{ ${fieldsOf(columns).join(", ")} }`))];
  const given = `{ ${Object.keys(key).join(", ")} }`;
  throw new Error(
    `${given} is not a key of "${table.typeName}", which has ${known.join(" and ") || "none"}.`,
  );
}

/** GraphQL checks a client's arguments, and nothing has checked these. */
function checkPage(args: Args): Args {
  const unknown = Object.keys(args).find((name) => !PAGE_OPTIONS.includes(name));
  if (unknown) throw new Error(`"list" takes ${PAGE_OPTIONS.join(", ")}, and not "${unknown}".`);
  const orderBy = args.orderBy ?? [];
  const isOrder = (item: object): boolean =>
    Object.values(item).every((way) => way == null || way === "ASC" || way === "DESC");
  if (Array.isArray(orderBy) && orderBy.every(isOrder)) return args;
  throw new Error('"orderBy" must be a list such as [{ name: "ASC" }, { id: "DESC" }].');
}

function checkValues({ model }: Store, table: Table, values: Args): Args {
  const known = [
    ...table.columns.map(({ field }) => field),
    ...writableLinks(model, table).flatMap(({ linksInput }) => linksInput ?? []),
  ];
  const unknown = Object.keys(values).find((name) => !known.includes(name));
  if (unknown === undefined) return values;
  throw new Error(
    `"${unknown}" is not a column of "${table.typeName}".${didYouMean(unknown, known)}`,
  );
}
