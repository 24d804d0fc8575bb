import type { GraphQLResolveInfo } from "graphql";
import { asError } from "../errors.js";
import { isPromise } from "../is-promise.js";
import { scopeOf } from "../scope.js";
import type { Find, UserFinder } from "./find.js";

/** Calls a single finder for each key, with at most `limit` calls waiting at a time. */
export function oneByOne(finder: UserFinder, limit: number): Find {
  return async (keys, context, info) => {
    const results: unknown[] = new Array(keys.length);
    const inLoaders: Promise<unknown>[] = [];
    let next = 0;

    const work = async (): Promise<void> => {
      while (next < keys.length) {
        const at = next++;
        const loadsBefore = loadsOf(info);
        const result = attempt(() => finder(keys[at], context, info));
        if (!isPromise(result)) {
          results[at] = result;
          continue;
        }
        const done = Promise.resolve(result)
          .catch(asError)
          .then((entity) => {
            results[at] = entity;
          });
        // A loader makes one query of all its keys, and holding calls back would only split that.
        if (loadsOf(info) > loadsBefore) inLoaders.push(done);
        else await done;
      }
    };
    await Promise.all(Array.from({ length: Math.min(limit, keys.length) }, work));
    await Promise.all(inLoaders);
    return results;
  };
}

function loadsOf(info: GraphQLResolveInfo): number {
  return scopeOf(info).loaderUses;
}

function attempt(call: () => unknown): unknown {
  try {
    return call();
  } catch (error) {
    return asError(error);
  }
}
