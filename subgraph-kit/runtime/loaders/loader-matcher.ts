import type { GraphQLSchema } from "graphql";
import { inOrder } from "../call-batch.js";
import { contractError } from "../errors.js";
import { keyText } from "../key-text.js";
import { isRow, readByKey } from "../match-by-key.js";
import type { MaybePromise } from "../types.js";
import type { LoaderOptions } from "./read-loaders.js";

type Key = NonNullable<LoaderOptions["key"]>;
type Row = Readonly<Record<string, unknown>>;
type List = readonly unknown[];

/** Calls the loader's function with one key, and gives its row, `null` or `Error`. */
type LoadAlone = (key: unknown) => Promise<unknown>;
type LoaderMatcher = (keys: List, items: List, loadAlone: LoadAlone) => MaybePromise<List>;

const BY_POSITION = Symbol("by position");
/** Each way to read a list, by position or by a property, with the item that it gives each key. */
type Readings = Map<string | typeof BY_POSITION, List>;

const ADVICE = ' To match rows by key, write it as { key: "id", load }.';

/** Matches a loader's rows with its keys. */
export function loaderMatcher(
  schema: GraphQLSchema,
  name: string,
  key: LoaderOptions["key"],
): LoaderMatcher {
  const title = `The loader "${name}"`;
  if (key === undefined) return findingMatcher(title, keyInName(schema, name));
  return (keys, items) => {
    const matched = readBy(key, keys, items);
    if (typeof matched !== "string") return matched;
    throw contractError(`${title} returned rows that do not match by its "key": ${matched}.`);
  };
}

/**
 * Finds out how a loader with no `key` means its list.
 *
 * Unlike a finder's keys, a loader's need not be the rows' own: the managers of users 1 and 2 may be
 * users 2 and 1. Where readings differ on a key, that key is loaded alone, which has only one
 * reading. What this proves wrong is not tried again, so it seldom happens twice.
 */
function findingMatcher(title: string, named: string | undefined): LoaderMatcher {
  const names = { title, inputNoun: "key" };
  const disproved = new Set<string | typeof BY_POSITION>();
  return async (keys, items, loadAlone) => {
    const isOnePerKey = keys.length === items.length;
    if (isOnePerKey && (keys.length === 1 || !items.every(isRow))) return items;
    if (items.length === 0) return keys.map(() => null);
    if (keys.some(isNested)) return inOrder(names, keys, items, ADVICE);
    const byName = named && readBy(named, keys, items);
    if (Array.isArray(byName)) return byName;

    const readings: Readings = new Map();
    if (isOnePerKey && !disproved.has(BY_POSITION)) readings.set(BY_POSITION, items);
    for (const property of propertiesAmong(keys, items.find(isRow))) {
      const matched = disproved.has(property) || readBy(property, keys, items);
      if (Array.isArray(matched)) readings.set(property, matched);
    }
    // A list that is too short may be one by position that has lost its nulls.
    const needsProof = !isOnePerKey && !disproved.has(BY_POSITION);
    const tried = new Set([BY_POSITION, ...readings.keys()] as const);
    const results = await settleReadings(readings, keys, loadAlone, needsProof);
    if (!results) inOrder(names, keys, items, ADVICE);
    if (!results) throw contractError(`${title} returned rows in no known order.${ADVICE}`);
    for (const reading of tried) if (!readings.has(reading)) disproved.add(reading);
    return results;
  };
}

/** Drops the readings that the loader contradicts, until the rest agree or none is left. */
async function settleReadings(
  readings: Readings,
  keys: List,
  loadAlone: LoadAlone,
  needsProof: boolean,
): Promise<List | undefined> {
  // Each of these tells the rows apart.
  const properties = [...readings.keys()].filter((each) => each !== BY_POSITION);
  const identityOf = (item: unknown): string =>
    JSON.stringify(isRow(item) && properties.map((property) => keyText((item as Row)[property])));

  let isProven = !needsProof;
  for (let at = 0; at < keys.length && readings.size > (isProven ? 1 : 0); at++) {
    const [first, ...others] = new Set([...readings.values()].map((items) => items[at]));
    if (others.length === 0 && (isProven || !isRow(first))) continue;
    isProven ||= isRow(first);
    const answer = await loadAlone(keys[at]);
    if (answer instanceof Error) throw answer;
    for (const [reading, items] of readings) {
      if (identityOf(items[at]) !== identityOf(answer)) readings.delete(reading);
    }
  }
  return readings.values().next().value;
}

function readBy(by: Key, keys: List, items: List): unknown[] | string {
  const read = typeof by === "function" ? by : (row: unknown): unknown => (row as Row)[by];
  const rowKeys = items.map((item) => (isRow(item) ? [keyText(read(item))] : undefined));
  return readByKey({ keys: keys.map((each) => [keyText(each)]), items, rowKeys });
}

/** The properties of a row that hold one of the keys. An ORM's `id` is often an inherited getter. */
function propertiesAmong(keys: List, row: unknown): string[] {
  if (typeof row !== "object" || row === null || Array.isArray(row)) return [];
  const texts = new Set(keys.map(keyText));
  return [...new Set(["id", ...Object.keys(row)])].filter((name) => {
    const value = (row as Row)[name];
    // An object may be large, but MongoDB's ids are objects.
    const mayBeKey = typeof value !== "object" || (/id$/i.test(name) && !isNested(value));
    return mayBeKey && value !== undefined && texts.has(keyText(value));
  });
}

/** Such a value, like a whole parent that is used as a key, may lead back to itself. */
function isNested(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** `email` for `userByEmail` or `usersByEmails`, if there is a type `User`. */
function keyInName(schema: GraphQLSchema, name: string): string | undefined {
  const [, stem = "", by] = /^(\w+?)s?By([A-Z]\w*?)s?(?:Loader)?$/.exec(name) ?? [];
  if (!by || !schema.getType(stem.charAt(0).toUpperCase() + stem.slice(1))) return undefined;
  return by.charAt(0).toLowerCase() + by.slice(1);
}
