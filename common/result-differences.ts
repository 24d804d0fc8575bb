import { isJsonObject, RawNumber, stringifyJson } from "./json.js";

export type ResultPath = readonly (string | number)[];

/** A place where two results disagree. A side is undefined where it has nothing. */
export interface Difference {
  readonly path: ResultPath;
  readonly before: unknown;
  readonly after: unknown;
}

/** Where two JSON values differ. The order of keys does not count, and that of list items does. */
export function* differences(
  before: unknown,
  after: unknown,
  path: ResultPath = [],
): Generator<Difference> {
  if (Array.isArray(before) && Array.isArray(after) && before.length === after.length) {
    for (const [index, item] of before.entries()) {
      yield* differences(item, after[index], [...path, index]);
    }
  } else if (isJsonObject(before) && isJsonObject(after)) {
    for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
      yield* differences(memberOf(before, key), memberOf(after, key), [...path, key]);
    }
  } else if (!isSameLeaf(before, after)) {
    yield { path, before, after };
  }
}

export function memberOf(value: unknown, key: string | number): unknown {
  const holds = typeof value === "object" && value !== null && Object.hasOwn(value, key);
  return holds ? (value as Record<string | number, unknown>)[key] : undefined;
}

/** Each error of a GraphQL response by its path, as `printPath` spells it. Servers word them differently. */
export function errorsByPath(
  response: unknown,
): Map<string, { path: ResultPath; message: string }> {
  const errors = memberOf(response, "errors");
  return new Map(
    (Array.isArray(errors) ? errors : []).map((error) => {
      const written = memberOf(error, "path");
      const path: ResultPath = Array.isArray(written) ? written : [];
      return [printPath(path), { path, message: String(memberOf(error, "message")) }];
    }),
  );
}

/** Such as `products[2].price`. */
export function printPath(path: ResultPath): string {
  return path
    .map((key, at) => (typeof key === "number" ? `[${key}]` : at ? `.${key}` : key))
    .join("");
}

const LONGEST_VALUE = 200;

/** As JSON on one line, cut short. */
export function printValue(value: unknown): string {
  if (value === undefined) return "nothing";
  const text = stringifyJson(value);
  if (text.length <= LONGEST_VALUE) return text;
  const count = Array.isArray(value) ? ` (${value.length} items)` : "";
  // A slice would keep the whole text alive.
  return `${Buffer.from(text.slice(0, LONGEST_VALUE))}…${count}`;
}

function isSameLeaf(a: unknown, b: unknown): boolean {
  if (!(a instanceof RawNumber || b instanceof RawNumber)) return a === b;
  const isNumber = (value: unknown): boolean =>
    value instanceof RawNumber || typeof value === "number";
  const digits = (value: unknown): string =>
    String(value)
      .replace(/(\.\d*?)0+$/, "$1")
      .replace(/\.$/, "");
  return isNumber(a) && isNumber(b) && digits(a) === digits(b);
}
