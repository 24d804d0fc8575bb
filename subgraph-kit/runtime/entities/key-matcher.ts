import {
  type GraphQLLeafType,
  type GraphQLObjectType,
  getNamedType,
  isObjectType,
  isSpecifiedScalarType,
} from "graphql";
import type { FieldSet, SelectedField } from "../../schema/field-set.js";
import type { Subgraph } from "../../schema/subgraph.js";
import type { BatchFunction } from "../call-batch.js";
import { isPromise } from "../is-promise.js";
import { joined, keyText } from "../key-text.js";
import { isRow, type KeyValues, matchByKey } from "../match-by-key.js";
import type { ResolverMap } from "../resolver-map.js";
import type { Representation } from "./entities-call.js";

type Read = (object: Representation) => unknown;
type ReaderOf = (owner: FieldSet["type"], field: SelectedField) => Read;
type ReadLeaf = (object: unknown) => KeyValues[number];

/** Matches a multi finder's rows with its keys. A row's key is read as a client would get it. */
export function keyMatcher(
  subgraph: Subgraph,
  resolvers: ResolverMap,
  fields: FieldSet,
  title: string,
): BatchFunction<Representation>["match"] {
  const inKey: ReaderOf = (_owner, field) => (key) => key[field.name];
  const inRow: ReaderOf = (owner, field) => rowReader(subgraph, resolvers, owner, field);
  const ofKey = keyReader(fields, inKey);
  const ofAnyRow = keyReader(fields, inRow);
  // Each implementation of an interface may keep the key under another name.
  const byType = new Map<unknown, typeof ofAnyRow>();
  for (const [name, { type }] of fields.cases ?? []) {
    byType.set(name, keyReader({ ...fields, type }, inRow));
  }
  const ofRow = (row: unknown): KeyValues =>
    (byType.get((row as Representation).__typename) ?? ofAnyRow)(row);

  return (keys, items) => {
    const rowKeys = items.map((item) => (isRow(item) ? ofRow(item) : undefined));
    return matchByKey({ title, keys: keys.map(ofKey), items, rowKeys });
  };
}

function keyReader(fields: FieldSet, readerOf: ReaderOf): (object: unknown) => KeyValues {
  const leaves = leafReaders(fields, readerOf);
  return (object) =>
    leaves.map((read) => {
      try {
        return read(object);
      } catch {
        // If the field is selected, it fails there.
        return undefined;
      }
    });
}

function leafReaders({ type, fields }: FieldSet, readerOf: ReaderOf): ReadLeaf[] {
  return fields.flatMap((field) => {
    if (field.name === "__typename") return [];
    const read = readerOf(type, field);
    const inner = field.children
      ? leafReaders(field.children, readerOf)
      : [leafText(getNamedType(field.definition.type) as GraphQLLeafType)];
    return inner.map((next) => (object: unknown) => through(read(object as Representation), next));
  });
}

function through(value: unknown, next: ReadLeaf): KeyValues[number] {
  if (value === null || value === undefined) return value;
  if (typeof value === "function" || isPromise(value)) return undefined;
  return Array.isArray(value) ? joined(value.map((item) => through(item, next))) : next(value);
}

/** Serialized, a `Date` equals its string and an enum's internal value equals its name. */
function leafText(type: GraphQLLeafType): ReadLeaf {
  const isSpecified = isSpecifiedScalarType(type);
  return (value) => {
    if (isSpecified && typeof value === "bigint") return String(value);
    try {
      return keyText(type.serialize(value));
    } catch {
      return keyText(value);
    }
  };
}

function rowReader(
  { bindings }: Subgraph,
  resolvers: ResolverMap,
  owner: FieldSet["type"],
  { definition, children }: SelectedField,
): Read {
  const field = isObjectType(owner) ? fieldOf(owner, definition) : definition;
  const { property, batch } = bindings.ofField(owner, field);
  const resolver = resolvers.ofField(owner, field.name);
  if (resolver === undefined) return (row) => row[property];
  const resolve = !batch && isPlainMapping(resolver) ? whileSynchronous(resolver) : () => undefined;
  // The property of a scalar that has a resolver may be something else, such as an internal id.
  return children ? (row) => row[property] ?? resolve(row) : resolve;
}

/** A resolver that turns out to fetch is not called again: matching should cause no queries. */
function whileSynchronous(resolver: Read): Read {
  let isSynchronous = true;
  return (row) => {
    const value = isSynchronous ? resolver(row) : undefined;
    if (isPromise(value)) isSynchronous = false;
    // Nobody waits for this promise, and Node ends the process if it rejects unheard.
    if (value instanceof Promise) value.catch(() => {});
    return value;
  };
}

function fieldOf(
  type: GraphQLObjectType,
  field: SelectedField["definition"],
): SelectedField["definition"] {
  return type.getFields()[field.name] ?? field;
}

/** A resolver such as `(row) => row._id`, which needs nothing but its parent. */
function isPlainMapping(resolver: unknown): resolver is Read {
  return resolver?.constructor === Function && (resolver as Read).length === 1;
}
