import { type GraphQLSchema, getNamedType, isObjectType } from "graphql";
import type { Subgraph } from "../../schema/subgraph.js";
import { type BatchFunction, inOrder } from "../call-batch.js";
import { contractError } from "../errors.js";
import { keyText } from "../key-text.js";
import { isRow, readByKey } from "../match-by-key.js";
import type { LoaderOptions } from "./read-loaders.js";

type Key = NonNullable<LoaderOptions["key"]>;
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
  const advice = ' To match rows by key, write it as { key: "id", load }.';
  const byKey = (
    by: Key,
    keys: readonly unknown[],
    items: readonly unknown[],
  ): unknown[] | string => {
    const read = typeof by === "function" ? by : (row: unknown): unknown => (row as Row)[by];
    const rowKeys = items.map((item) => (isRow(item) ? [keyText(read(item))] : undefined));
    return readByKey({ title, keys: keys.map((each) => [keyText(each)]), items, rowKeys });
  };

  if (key !== undefined) {
    return (keys, items) => {
      const matched = byKey(key, keys, items);
      if (typeof matched !== "string") return matched;
      throw contractError(`${title} returned rows that do not match by its "key": ${matched}.`);
    };
  }

  const named = keyInName(subgraph, name);
  let hasWarned = false;
  return (keys, items) => {
    const matched = isPositional(keys, items) ? undefined : byKey(named ?? "id", keys, items);
    if (named && Array.isArray(matched)) return matched;
    const results = inOrder({ title, inputNoun: "key" }, keys, items, advice);
    if (!hasWarned && Array.isArray(matched) && matched.some((row, at) => row !== items[at])) {
      hasWarned = true;
      const doubt =
        "returned rows whose ids are its keys in another order. They were taken by position.";
      process.emitWarning(`${title} ${doubt}${advice}`);
    }
    return results;
  };
}

/** `email` for `userByEmail`. For `user` or `usersLoader`, the key of the type `User`, or else `id`. */
function keyInName({ schema, entities, bindings }: Subgraph, name: string): string | undefined {
  const [, stem = "", by] = /^(.*?)(?:(?:^b|B)y([A-Z]\w*?)s?)?(?:Loader)?$/.exec(name) ?? [];
  if (leadsToOwnType(schema, stem)) return undefined;
  if (by) return by.charAt(0).toLowerCase() + by.slice(1);

  const plural = stem.charAt(0).toUpperCase() + stem.slice(1);
  const type = [
    plural,
    plural.replace(/s$/, ""),
    plural.replace(/es$/, ""),
    plural.replace(/ies$/, "y"),
  ]
    .map((each) => schema.getType(each))
    .find(isObjectType);
  if (!type) return undefined;
  const [only, ...others] = entities.get(type.name)?.keys[0]?.fields.fields ?? [];
  const field = type.getFields().id ?? (others.length === 0 ? only?.definition : undefined);
  return field ? bindings.ofField(type, field).property : "id";
}

/** With a field `User.manager: User`, `managerById` may well take the ids of those who are managed. */
function leadsToOwnType(schema: GraphQLSchema, field: string): boolean {
  return Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .some((type) => getNamedType(type.getFields()[field]?.type) === type);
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
