import { isJsonObject } from "../../../common/json.js";
import type { Changes, Invalidation } from "./changes.js";

/** Shared by every copy of this module: a CommonJS project may load its own. */
const CHANGES = Symbol.for("sennit.changes");

/** Has every context that is made from `base` collect its changes here. */
export function collectChanges(base: object, changes: Changes): void {
  Reflect.set(base, CHANGES, changes);
}

/** Nothing, unless the request is a mutation from a gateway that has a cache. */
export function changesOf(context: unknown): Changes | undefined {
  return Object(context)[CHANGES];
}

/** Names what a mutation changed. The gateway drops it from its cache before it answers. */
export function invalidate(context: unknown, ...changed: Invalidation[]): void {
  if (Object(context) !== context || changed.length === 0 || !changed.every(isInvalidation)) {
    throw new TypeError(
      "invalidate() takes the resolver's context, and then one or more of { type, key }, { type } and { tag }.",
    );
  }
  for (const each of changed) changesOf(context)?.add(each);
}

function isInvalidation(value: unknown): boolean {
  const { type, key, tag, ...rest } = Object(value);
  if (Object.keys(rest).length > 0) return false;
  if (type === undefined) return typeof tag === "string" && key === undefined;
  return typeof type === "string" && tag === undefined && (key === undefined || isJsonObject(key));
}
