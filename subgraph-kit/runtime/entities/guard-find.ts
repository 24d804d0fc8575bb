import type { GraphQLResolveInfo } from "graphql";
import type { EntityType } from "../../schema/entity.js";
import { asError } from "../errors.js";
import { isRow } from "../match-by-key.js";
import type { Around } from "../middleware/directive-handlers.js";
import type { Find } from "./find.js";

/** Runs a type's directive handlers for one entity. It gives what to answer with if they refuse. */
export type EntityGuard = (
  parent: unknown,
  context: unknown,
  info: GraphQLResolveInfo,
) => Promise<Error | null | typeof ALLOWED>;

const ALLOWED = Symbol("allowed");

/** Handlers are written for fields, so `next` gives what `__typename` would, and a result is dropped. */
export function entityGuard(type: EntityType, around: Around): EntityGuard {
  return async (parent, context, outer) => {
    const info = { ...outer, parentType: type } as GraphQLResolveInfo;
    let wentOn = false;
    try {
      const result = await around({ parent, args: {}, context, info }, () => {
        wentOn = true;
        return type.name;
      });
      if (result instanceof Error) return result;
      return wentOn || isRow(result) ? ALLOWED : null;
    } catch (error) {
      // A handler that changes results may trip over one that it did not expect.
      return wentOn && error instanceof TypeError ? ALLOWED : asError(error);
    }
  };
}

/**
 * Puts a guard before a finder, so that a refused caller cannot tell which keys exist. A guard that
 * looks at its parent cannot judge a key, so it is asked again with the entity.
 */
export function guardFind(find: Find, guard: EntityGuard): Find {
  return async (keys, context, info) => {
    const verdicts = await Promise.all(
      keys.map(async (key) => {
        const parent = watched(key);
        const verdict = await guard(parent.proxy, context, info);
        return parent.wasRead ? "ask again" : verdict;
      }),
    );
    const wanted = keys.filter((_, at) => verdicts[at] === ALLOWED || verdicts[at] === "ask again");
    const found = wanted.length > 0 ? await find(wanted, context, info) : [];
    let next = 0;
    return Promise.all(
      verdicts.map((verdict) => {
        if (verdict === "ask again") return unlessRefused(found[next++], guard, context, info);
        return verdict === ALLOWED ? found[next++] : verdict;
      }),
    );
  };
}

/** An entity that is refused looks like one that does not exist. A fault in the guard still shows. */
export async function unlessRefused(
  entity: unknown,
  guard: EntityGuard,
  context: unknown,
  info: GraphQLResolveInfo,
): Promise<unknown> {
  const verdict = isRow(entity) ? await guard(entity, context, info) : ALLOWED;
  if (verdict === ALLOWED) return entity;
  return verdict instanceof TypeError || verdict instanceof ReferenceError ? verdict : null;
}

function watched(key: object): { readonly proxy: object; wasRead: boolean } {
  const noting = <Trap extends "get" | "has" | "ownKeys" | "getPrototypeOf">(trap: Trap) =>
    ((...args: unknown[]): unknown => {
      watch.wasRead = true;
      return Reflect.apply(Reflect[trap], undefined, args);
    }) as ProxyHandler<object>[Trap];
  const proxy = new Proxy(key, {
    get: noting("get"),
    has: noting("has"),
    ownKeys: noting("ownKeys"),
    getPrototypeOf: noting("getPrototypeOf"),
  });
  const watch = { proxy, wasRead: false };
  return watch;
}
