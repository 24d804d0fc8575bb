import type { Entity, Key } from "../../schema/entity.js";
import { type FieldSet, leafPaths } from "../../schema/field-set.js";
import { needsFinder } from "../../schema/needs-finder.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { type BatchFunction, callBatch } from "../call-batch.js";
import { contractError } from "../errors.js";
import type { ResolverMap } from "../resolver-map.js";
import type { Representation } from "./entities-call.js";
import { type FieldSetCoercer, fieldSetCoercer } from "./field-set-coercer.js";
import { type Find, matchesItself, type UserFinder } from "./find.js";
import { type EntityGuard, guardFind } from "./guard-find.js";
import { type KeyIdentity, keyIdentity } from "./key-identity.js";
import { keyMatcher } from "./key-matcher.js";
import { oneByOne } from "./one-by-one.js";
import { watchable } from "./watch-finders.js";

const MOST_CONCURRENT_FINDERS = 50;

/** How the entities of one type are found by one of its keys. */
export interface Lookup {
  readonly entity: Entity;
  readonly fields: FieldSet;
  /** What `find` gets for a representation. */
  readonly inputOf: FieldSetCoercer;
  /** Absent when `find` sees more than the key, so that equal keys may give different entities. */
  readonly identityOf: KeyIdentity | undefined;
  readonly find: Find;
  /** The name of a finder that is needed, but was not given. */
  readonly missingFinder?: string;
}

/** The lookups of an entity. A key comes before those with fewer fields, which it may contain. */
export function createLookups(
  subgraph: Subgraph,
  resolvers: ResolverMap,
  entity: Entity,
  guard: EntityGuard | undefined,
): Lookup[] {
  return entity.keys
    .filter((key) => key.resolvable)
    .toSorted((a, b) => size(b) - size(a))
    .map((key) => createLookup(subgraph, resolvers, entity, key))
    .map((each) =>
      guard && each.find !== keysAsEntities ? { ...each, find: guardFind(each.find, guard) } : each,
    );
}

function size(key: Key): number {
  return leafPaths(key.fields).length;
}

function createLookup(
  subgraph: Subgraph,
  resolvers: ResolverMap,
  entity: Entity,
  key: Key,
): Lookup {
  const { fields } = key;
  const coerce = fieldSetCoercer(fields);
  const finder = resolvers.first("Entity", [key.finderName, key.multiName, key.singleName]);
  if (finder) {
    const run = finder.value as UserFinder;
    const find =
      finder.name === key.multiName
        ? many(subgraph, resolvers, key, run)
        : oneByOne(run, subgraph.settings.max_concurrent_finders ?? MOST_CONCURRENT_FINDERS);
    return {
      entity,
      fields,
      inputOf: coerce,
      identityOf: keyIdentity(fields),
      find: watchable(find, finder.name, entity.type.name),
    };
  }

  const base = { entity, fields, identityOf: undefined };
  const reference = resolvers.get(entity.type.name, "__resolveReference");
  if (reference) {
    // These are written for a DataLoader, whose batch a limit would split.
    const { name } = entity.type;
    const find = watchable(
      oneByOne(reference as UserFinder, Infinity),
      `${name}.__resolveReference`,
      name,
    );
    return { ...base, inputOf: (representation) => ({ ...representation }), find };
  }
  if (needsFinder(subgraph, key, (type, field) => !!resolvers.ofField(type, field.name))) {
    const message = `"${entity.type.name}" needs the finder "Entity.${key.finderName}".`;
    const find: Find = (inputs) => new Array(inputs.length).fill(contractError(message));
    return { ...base, inputOf: coerce, find, missingFinder: key.finderName };
  }
  const inputOf: FieldSetCoercer = (representation) => ({
    ...representation,
    ...withModelNames(subgraph, fields, coerce(representation)),
  });
  return { ...base, inputOf, find: keysAsEntities };
}

/** Every key is then found, so there is nothing for a guard to hide. */
const keysAsEntities: Find = (inputs) => inputs;

function many(subgraph: Subgraph, resolvers: ResolverMap, key: Key, finder: UserFinder): Find {
  const title = `The finder "${key.multiName}"`;
  const match = matchesItself(finder)
    ? undefined
    : keyMatcher(subgraph, resolvers, key.fields, title);
  const maxSize = subgraph.settings.max_batch_size;
  return (keys, context, info) => {
    const batch: BatchFunction<Representation> = {
      title,
      inputNoun: "key",
      maxSize,
      call: (some) => finder(some, context, info),
      match: match && ((some, items) => match(some, items, { context, info })),
    };
    return callBatch(batch, keys);
  };
}

/** A key that stands for its entity also needs the properties that `@tsField(name:)` names. */
function withModelNames(
  subgraph: Subgraph,
  { type, fields }: FieldSet,
  key: Record<string, unknown>,
): Representation {
  for (const { name, definition, children } of fields) {
    for (const inner of children ? [key[name]].flat(Infinity) : []) {
      if (inner && children) withModelNames(subgraph, children, inner as Record<string, unknown>);
    }
    key[subgraph.bindings.ofField(type, definition).property] = key[name];
  }
  return key;
}
