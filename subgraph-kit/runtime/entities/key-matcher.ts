import type { FieldSet } from "../../schema/field-set.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { isRow, type KeyValues, matchByKey } from "../match-by-key.js";
import type { ResolverMap } from "../resolver-map.js";
import type { MaybePromise } from "../types.js";
import type { Representation } from "./entities-call.js";
import { allOf, type FinderCall, keyReader, rowKeyReader } from "./row-key.js";

type KeyMatcher = (
  keys: readonly Representation[],
  items: readonly unknown[],
  call: FinderCall,
) => MaybePromise<readonly unknown[]>;

/** Matches a multi finder's rows with its keys. */
export function keyMatcher(
  subgraph: Subgraph,
  resolvers: ResolverMap,
  fields: FieldSet,
  title: string,
): KeyMatcher {
  const ofKey = keyReader(fields);
  const ofRow = rowKeyReader(subgraph, resolvers, fields);
  const isInPlace = placeTest(subgraph, resolvers, fields);

  const match: KeyMatcher = async (keys, items, call) => {
    const rowKeys = await allOf(items.map((item) => (isRow(item) ? ofRow(item, call) : undefined)));
    const asked = keys.map((key) => ofKey(key, call) as KeyValues);
    return matchByKey({ title, keys: asked, items, rowKeys });
  };
  return (keys, items, call) => {
    const isInOrder =
      keys.length === items.length &&
      (keys.length === 1 || keys.every((key, at) => isInPlace(key, items[at])));
    return isInOrder ? items : match(keys, items, call);
  };
}

/** A quick test for the usual case, in which a row holds the very values of a flat key. */
function placeTest(
  { bindings }: Subgraph,
  resolvers: ResolverMap,
  { type, fields, cases }: FieldSet,
): (key: Representation, item: unknown) => boolean {
  if (cases || fields.some(({ name }) => resolvers.ofField(type, name))) return () => false;
  const parts = fields.map(({ name, definition }) => {
    return { name, property: bindings.ofField(type, definition).property };
  });
  return (key, item) =>
    !isRow(item) ||
    parts.every(({ name, property }) => (item as Representation)[property] === key[name]);
}
