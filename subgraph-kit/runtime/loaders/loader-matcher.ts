import { isObjectType } from "graphql";
import type { Subgraph } from "../../schema/load-subgraph.js";
import { type BatchFunction, inOrder } from "../call-batch.js";
import { contractError } from "../errors.js";
import { keyText } from "../key-text.js";
import { type Batch, isRow, readByKey } from "../match-by-key.js";
import type { LoaderOptions } from "./read-loaders.js";

type Row = Readonly<Record<string, unknown>>;

/**
 * Matches a loader's rows with its keys. Unlike a finder's, they need not be the rows' own: the
 * managers of users 1 and 2 may be users 2 and 1. So it takes `key`, or a name that leaves no doubt.
 */
export function loaderMatcher(
  subgraph: Subgraph,
  name: string,
  key: LoaderOptions["key"],
): BatchFunction<unknown>["match"] {
  const title = `The loader "${name}"`;
  const by = key ?? keyInName(subgraph, name);
  const batchOf = (keys: readonly unknown[], items: readonly unknown[]): Batch => {
    const read = (row: unknown): unknown =>
      typeof by === "function" ? by(row) : (row as Row)[by as string];
    const rowKeys = items.map((item) => (isRow(item) ? [keyText(read(item))] : undefined));
    return { title, keys: keys.map((each) => [keyText(each)]), items, rowKeys };
  };

  return (keys, items) => {
    const mayMatch = key !== undefined || (by !== undefined && !isPositional(keys, items));
    const matched = mayMatch ? readByKey(batchOf(keys, items)) : undefined;
    if (Array.isArray(matched)) return matched;
    if (key !== undefined) {
      throw contractError(`${title} returned rows that do not match by its "key": ${matched}.`);
    }
    const advice = ' To match rows by key instead, write it as { key: "id", load }.';
    return inOrder({ title, inputNoun: "key" }, keys, items, advice);
  };
}

/** With a type `User`: `id` for `user` and `usersLoader`, and `email` for `userByEmail`. */
function keyInName({ schema }: Subgraph, name: string): string | undefined {
  const [, stem = "", by = "id"] = /^(.+?)(?:By([A-Z]\w*?)s?)?(?:Loader)?$/.exec(name) ?? [];
  const singulars = [stem, stem.replace(/s$/, ""), stem.replace(/es$/, "")];
  singulars.push(stem.replace(/ies$/, "y"));
  const isType = singulars.some((each) =>
    isObjectType(schema.getType(each.charAt(0).toUpperCase() + each.slice(1))),
  );
  return isType ? by.charAt(0).toLowerCase() + by.slice(1) : undefined;
}

/** One item for each key, with a gap, or with some property that is each row's key in its place. */
function isPositional(keys: readonly unknown[], items: readonly unknown[]): boolean {
  if (items.length !== keys.length) return false;
  if (!items.every(isRow)) return true;
  const rows = items as readonly Row[];
  const isKeyOfEach = (property: string): boolean =>
    rows.every((row, at) => String(row[property]) === keyText(keys[at]));
  return Object.keys(rows[0] ?? {})
    .filter((property) => /id$/i.test(property) && typeof rows[0]?.[property] !== "object")
    .some(isKeyOfEach);
}
