import type { GraphQLResolveInfo } from "graphql";
import type { Batcher } from "./batch/batcher.js";
import type { EntitiesCall } from "./entities/entities-call.js";

/** What the kit remembers during one execution. */
export class Scope {
  /** By the response name of each `_entities` field. */
  readonly entitiesCalls = new Map<string | number, EntitiesCall>();
  batcher: Batcher | undefined;
  loaders: object | undefined;
  /** How often a loader was asked for, which shows whether a call used one. */
  loaderUses = 0;
}

// A host may reuse its context object, but every executor coerces the variables into a new one.
const scopes = new WeakMap<object, Scope>();

export function scopeOf({ variableValues }: GraphQLResolveInfo): Scope {
  let scope = scopes.get(variableValues);
  if (!scope) {
    scope = new Scope();
    scopes.set(variableValues, scope);
  }
  return scope;
}

/** Forgets what was loaded, which a mutation or a subscription's next event makes stale. */
export function forgetLoaded(info: GraphQLResolveInfo): void {
  scopeOf(info).loaders = undefined;
}
