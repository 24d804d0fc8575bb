/**
 * Pairs the rows that a multi finder or a loader returned with the keys that it was given.
 *
 * A list may be meant by position (one item for each key) or by key (the rows that exist, in any
 * order). Where both readings are possible and agree, either will do. Otherwise the rows are read
 * by key if each has a distinct key that was asked for, and by position if no row is plainly
 * another key's. A list that fits neither is refused, since a guess could give the wrong row.
 */
import { isDeepStrictEqual } from "node:util";
import { remember } from "../../common/remember.js";
import { counted } from "./call-batch.js";
import { contractError } from "./errors.js";

/** A key's values as text, so that `1` equals `"1"`. Undefined where a row lacks the value. */
export type KeyValues = readonly (string | null | undefined)[];

export interface Batch {
  /** For messages, such as `The finder "findManyProductByUpc"`. */
  readonly title: string;
  readonly keys: readonly KeyValues[];
  /** Rows, nulls and errors. */
  readonly items: readonly unknown[];
  /** The key of each item that is a row. */
  readonly rowKeys: readonly (KeyValues | undefined)[];
}

export function isRow(item: unknown): boolean {
  return item !== null && item !== undefined && !(item instanceof Error);
}

/** One item for each key. Throws if neither reading is safe. */
export function matchByKey(batch: Batch): readonly unknown[] {
  const { title, keys, items, rowKeys } = batch;
  const isOnePerKey = items.length === keys.length;
  if (isOnePerKey && rowKeys.every((row, at) => !row || agrees(row, keys[at] as KeyValues))) {
    return items;
  }
  const byKey = readByKey(batch);
  if (typeof byKey !== "string") return byKey;
  if (isOnePerKey && !hasMisplacedRow(batch)) return items;
  const byPosition = isOnePerKey
    ? "one row is in another's place"
    : `there ${items.length === 1 ? "is" : "are"} ${counted(items.length, "item")} for ${counted(keys.length, "key")}`;
  throw contractError(
    `${title} returned rows that match neither by key (${byKey}) nor by position (${byPosition}). ` +
      "Return the rows that were asked for, each once and with its key, or one item for each key, in order.",
  );
}

/** One item for each key, or the reason why the rows cannot be matched by key. */
export function readByKey({ keys, items, rowKeys }: Omit<Batch, "title">): unknown[] | string {
  if (keys.some((key) => key.includes(undefined))) return "a key does not show its value";
  const identities = keys.map(identityOf);
  const asked = new Set(identities);
  const rows = new Map<string, unknown>();
  for (const [at, rowKey] of rowKeys.entries()) {
    if (!rowKey) continue;
    const identity = identityOf(rowKey);
    const lacksAll = rowKey.every((value) => value === undefined);
    if (lacksAll || !asked.has(identity)) {
      return rowKey.includes(undefined) ? "a row lacks its key" : "a row was not asked for";
    }
    if (rows.has(identity)) return "two rows have one key";
    rows.set(identity, items[at]);
  }
  // An error has no key, so it may be about any row that is missing.
  const failure = items.find((item) => item instanceof Error) ?? null;
  return identities.map((identity) => rows.get(identity) ?? failure);
}

function agrees(row: KeyValues, key: KeyValues): boolean {
  return row.every((value, at) => value === undefined || value === key[at]);
}

/** A row may leave out a part of its key that is null. */
function identityOf(values: KeyValues): string {
  const [first] = values;
  return values.length === 1 && typeof first === "string" ? `"${first}` : JSON.stringify(values);
}

/**
 * Whether a row looks like the answer to another of the keys than the one at its position. That is
 * no redirect, unless the same row is in its own place too.
 */
function hasMisplacedRow({ keys, items, rowKeys }: Batch): boolean {
  const isCarried = keys[0]?.map((_, at) => rowKeys.some((row) => row?.[at] !== undefined)) ?? [];
  const likenessOf = (values: KeyValues): string =>
    identityOf(values.filter((_, at) => isCarried[at]).map(loosely));
  const positions = new Map<string, Set<number>>();
  for (const [at, key] of keys.entries()) {
    remember(positions, likenessOf(key), () => new Set()).add(at);
  }
  return rowKeys.some((row, at) => {
    const own = row && positions.get(likenessOf(row));
    if (!own || own.has(at)) return false;
    return ![...own].some((other) => isDeepStrictEqual(items[other], items[at]));
  });
}

/** Databases often ignore case, padding and leading zeros when they compare. */
function loosely(value: KeyValues[number]): KeyValues[number] {
  return value
    ?.trim()
    .toLowerCase()
    .replace(/^0+(?=\d)/, "");
}
