/**
 * Takes out of a deferred fragment what its client has already.
 *
 * In: each result of one response, with all of its fields. Out: the fields that are new, by object.
 * Fragments can overlap, and a client may replace what comes again. A repeated list would lose its
 * items' other fields, and an object that an error has made null would come back without them.
 */
import type { GraphQLFormattedError } from "graphql";
import { isJsonObject } from "../../../common/json.js";
import type { Path } from "../memory/field-errors.js";

type Fields = Record<string, unknown>;

export interface Result {
  readonly data: Fields | null;
  readonly errors?: readonly GraphQLFormattedError[];
}

/** New fields of one object. `subPath` leads there from the fragment's own object. */
export interface Increment {
  readonly data: Fields;
  readonly subPath?: Path | undefined;
  readonly errors?: readonly GraphQLFormattedError[];
}

export class SentData {
  private readonly root: Fields = {};

  has(path: Path): boolean {
    return isJsonObject(valueAt(this.root, path));
  }

  /** Nothing if the fragment has failed: its errors would make null what the client has. */
  add(path: Path, { data, errors = [] }: Result): Increment[] | undefined {
    const object = valueAt(this.root, path);
    const increments: Increment[] = [];
    const isNulled = compare(object, data, [], increments);
    if (isNulled && errors.length > 0) return undefined;

    // The client has been told why a null is there.
    const untold = errors.filter((error) => valueAt(this.root, error.path ?? []) !== null);
    for (const { data, subPath = [] } of increments) {
      // Not `Object.assign`, since an alias may be `__proto__`.
      Object.defineProperties(valueAt(object, subPath), Object.getOwnPropertyDescriptors(data));
    }
    if (untold.length > 0) increments[0] = { data: {}, ...increments[0], errors: untold };
    return increments;
  }
}

/** Lists what only `next` has. Returns whether it has a null in place of a sent object or list. */
function compare(sent: unknown, next: unknown, path: Path, increments: Increment[]): boolean {
  if (!isContainer(sent)) return false;
  if (!isContainer(next)) return true;
  const isList = Array.isArray(next);
  const added = isList ? [] : Object.entries(next).filter(([key]) => !Object.hasOwn(sent, key));
  if (added.length > 0) {
    const subPath = path.length > 0 ? path : undefined;
    increments.push({ data: Object.fromEntries(added), subPath });
  }
  let isNulled = false;
  for (const [key, value] of Object.entries(next)) {
    const earlier = memberOf(sent, key);
    if (!isContainer(earlier)) continue;
    if (compare(earlier, value, [...path, isList ? Number(key) : key], increments)) isNulled = true;
  }
  return isNulled;
}

function isContainer(value: unknown): value is Fields {
  return isJsonObject(value) || Array.isArray(value);
}

/** Null if the path leads through a null. */
function valueAt(start: unknown, path: Path): unknown {
  return path.reduce((value, key) => (isContainer(value) ? memberOf(value, key) : value), start);
}

function memberOf(container: Fields, key: string | number): unknown {
  return Object.hasOwn(container, key) ? container[key] : undefined;
}
