import { didYouMean } from "../../../../common/did-you-mean.js";
import { InputError } from "../../../../common/problem.js";
import type { Catalog, StoredTable } from "../database/catalog.js";
import { endsOf, prismaRelationOf } from "./join-tables.js";

/** Names, in which `*` is a wildcard. A table's may start with its schema's: `auth.users`. */
export interface PullLimits {
  readonly schema?: readonly string[] | undefined;
  readonly table?: readonly string[] | undefined;
  readonly exclude?: readonly string[] | undefined;
}

type Flag = keyof PullLimits;

/** The tables within the limits. A name that matches nothing is a fault: a slip would publish data. */
export function chooseTables(catalog: Catalog, limits: PullLimits): StoredTable[] {
  const { tables, fold } = catalog;
  const matching = (flag: Flag, among: readonly StoredTable[]): Set<StoredTable> => {
    const found = (limits[flag] ?? []).flatMap((text) => {
      const escaped = fold(text).replace(/[\\^$.+?()[\]{}|]/g, "\\$&");
      const pattern = new RegExp(`^${escaped.replace(/\*+/g, ".*")}$`, "s");
      const some = among.filter((table) =>
        namesOf(table, flag).some((name) => pattern.test(fold(name))),
      );
      if (some.length > 0) return some;
      const hint = didYouMean(text, [...new Set(among.flatMap((table) => namesOf(table, flag)))]);
      const what = flag === "schema" ? "no schema that has tables" : "no table";
      const where = among.length < tables.length ? " in these schemas" : "";
      throw new InputError({ message: `--${flag} "${text}" matches ${what}${where}.${hint}` });
    });
    return new Set(found);
  };
  const within = (flag: Flag, among: readonly StoredTable[]): StoredTable[] => {
    const found = matching(flag, among);
    return among.filter((table) => !limits[flag] || found.has(table));
  };

  const excluded = matching("exclude", tables);
  const chosen = new Set(within("table", within("schema", tables)).filter((t) => !excluded.has(t)));
  // To its users, Prisma's join table is a part of the two models that it links.
  const isChosen = (table: StoredTable): boolean =>
    prismaRelationOf(table) === undefined || limits.table?.includes(table.name)
      ? chosen.has(table)
      : !excluded.has(table) && endsOf(table, catalog).every((end) => end && chosen.has(end));
  return tables.filter(isChosen);
}

function namesOf({ schema, name }: StoredTable, flag: Flag): string[] {
  // SQLite's own name for its one schema.
  const owner = schema ?? "main";
  return flag === "schema" ? [owner] : [name, `${owner}.${name}`];
}
