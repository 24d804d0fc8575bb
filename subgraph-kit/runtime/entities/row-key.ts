import {
  type GraphQLLeafType,
  type GraphQLResolveInfo,
  getNamedType,
  isObjectType,
  isSpecifiedScalarType,
} from "graphql";
import type { FieldSet, SelectedField } from "../../schema/field-set.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { type FieldResolver, propertyResolver } from "../field-resolver.js";
import { isPromise } from "../is-promise.js";
import { joined, keyText } from "../key-text.js";
import type { KeyValues } from "../match-by-key.js";
import type { ResolverMap } from "../resolver-map.js";
import type { MaybePromise } from "../types.js";
import type { Representation } from "./entities-call.js";

/** What a key field's resolver is called with. */
export interface FinderCall {
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
}

export type KeyReader = (object: unknown, call: FinderCall) => MaybePromise<KeyValues>;

type Text = KeyValues[number];
type Read = (object: Representation, call: FinderCall) => unknown;
type ReaderOf = (owner: FieldSet["type"], field: SelectedField) => Read;
type ReadLeaf = (value: unknown, call: FinderCall) => MaybePromise<Text>;

/** Reads a key as finders get it. */
export function keyReader(fields: FieldSet): KeyReader {
  return valuesReader(fields, (_owner, field) => (key) => key[field.name]);
}

/** Reads a row's key as a client would get it, through the key fields' resolvers. */
export function rowKeyReader(
  subgraph: Subgraph,
  resolvers: ResolverMap,
  fields: FieldSet,
): KeyReader {
  const inRow: ReaderOf = (owner, field) => fieldReader(subgraph, resolvers, owner, field);
  const ofAnyRow = valuesReader(fields, inRow);
  if (!fields.cases) return ofAnyRow;
  // Each implementation of an interface may keep the key under another name.
  const byType = new Map<unknown, KeyReader>();
  for (const [name, { type }] of fields.cases) {
    byType.set(name, valuesReader({ ...fields, type }, inRow));
  }
  return (row, call) => (byType.get((row as Representation).__typename) ?? ofAnyRow)(row, call);
}

/** The values, with no promise unless one of them is one. */
export function allOf<Value>(values: readonly MaybePromise<Value>[]): MaybePromise<Value[]> {
  return values.some(isPromise) ? Promise.all(values) : (values as Value[]);
}

function valuesReader(fields: FieldSet, readerOf: ReaderOf): KeyReader {
  const leaves = leafReaders(fields, readerOf);
  return (object, call) => allOf(leaves.map((read) => read(object, call)));
}

function leafReaders({ type, fields }: FieldSet, readerOf: ReaderOf): ReadLeaf[] {
  return fields.flatMap((field) => {
    if (field.name === "__typename") return [];
    const read = readerOf(type, field);
    const inner = field.children
      ? leafReaders(field.children, readerOf)
      : [leafText(getNamedType(field.definition.type) as GraphQLLeafType)];
    return inner.map((next): ReadLeaf => {
      return (object, call) => {
        try {
          return through(read(object as Representation, call), next, call);
        } catch (error) {
          return Promise.reject(error).catch(lacksKey);
        }
      };
    });
  });
}

/** A resolver trips over a row that lacks its key. Any other failure leaves the row's key unknown. */
function lacksKey(error: unknown): undefined {
  if (!(error instanceof TypeError)) throw error;
}

function through(value: unknown, next: ReadLeaf, call: FinderCall): MaybePromise<Text> {
  if (value === null || value === undefined) return value;
  if (isPromise(value)) return value.then((settled) => through(settled, next, call), lacksKey);
  if (value instanceof Error) throw value;
  if (!Array.isArray(value)) return next(value, call);
  const texts = allOf(value.map((item) => through(item, next, call)));
  return Array.isArray(texts) ? joined(texts) : texts.then(joined);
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

function fieldReader(
  { bindings }: Subgraph,
  resolvers: ResolverMap,
  owner: FieldSet["type"],
  { name, definition, children }: SelectedField,
): Read {
  const field = (isObjectType(owner) && owner.getFields()[name]) || definition;
  const { property, batch } = bindings.ofField(owner, field);
  const written = resolverOf(resolvers.ofField(owner, name), batch);
  const resolver = written ?? propertyResolver(property);
  const where = { fieldName: name, parentType: owner, returnType: field.type };
  const resolve: Read = (row, { context, info }) =>
    resolver(row, {}, context, { ...info, ...where } as GraphQLResolveInfo);
  // The property of a scalar that has a resolver may be something else, such as an internal id.
  if (written && !children) return resolve;
  return (row, call) => {
    const value = row[property];
    const isThere = typeof value !== "function" && (!written || typeof value === "object");
    return isThere && !(written && value === null) ? value : resolve(row, call);
  };
}

function resolverOf(written: unknown, isBatch: boolean | undefined): FieldResolver | undefined {
  const { resolve, batch }: Record<string, FieldResolver | undefined> =
    typeof written === "function" ? { [isBatch ? "batch" : "resolve"]: written } : Object(written);
  if (!batch) return resolve;
  return async (row, ...rest) => ((await batch([row], ...rest)) as unknown[])[0];
}
