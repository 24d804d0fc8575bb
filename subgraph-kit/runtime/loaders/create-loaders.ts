import DataLoader from "dataloader";
import type { Subgraph } from "../../schema/subgraph.js";
import { type BatchFunction, callBatch } from "../call-batch.js";
import type { Info } from "../field-resolver.js";
import { keyText } from "../key-text.js";
import { type Scope, scopeOf } from "../scope.js";
import { loaderMatcher } from "./loader-matcher.js";
import { readLoaders } from "./read-loaders.js";

/** Sets `info.loaders`. */
export type AttachLoaders = (context: unknown, info: Info) => void;

type MakeLoader = (context: unknown) => DataLoader<unknown, unknown, unknown>;

/** Each execution gets its own loaders. A loader is made when it is first used. */
export function createLoaders(given: object, subgraph: Subgraph): AttachLoaders {
  const makers = readLoaders(given).map(([name, options]): [string, MakeLoader] => {
    const title = `The loader "${name}"`;
    const maxSize = options.max_batch_size ?? subgraph.settings.max_batch_size;
    const match = loaderMatcher(subgraph.schema, name, options.key);
    const cacheKeyFn = (key: unknown): unknown => (options.key ? (keyText(key) ?? key) : key);
    const make: MakeLoader = (context) => {
      const loadAlone = async (key: unknown): Promise<unknown> =>
        (await callBatch(batch, [key]))[0];
      const batch: BatchFunction<unknown> = {
        title,
        inputNoun: "key",
        maxSize,
        call: (keys) => options.load(keys, context),
        match: (keys, items) => match(keys, items, loadAlone),
      };
      return new DataLoader((keys) => callBatch(batch, [...keys]), { cacheKeyFn });
    };
    return [name, make];
  });

  class Loaders {
    readonly #made = new Map<string, unknown>();
    readonly #context: unknown;
    readonly #scope: Scope;

    constructor(context: unknown, scope: Scope) {
      this.#context = context;
      this.#scope = scope;
    }

    static {
      for (const [name, make] of makers) {
        Object.defineProperty(Loaders.prototype, name, {
          get(this: Loaders): unknown {
            this.#scope.loaderUses++;
            if (!this.#made.has(name)) this.#made.set(name, make(this.#context));
            return this.#made.get(name);
          },
        });
      }
    }
  }

  return (context, info) => {
    const scope = scopeOf(info);
    scope.loaders ??= new Loaders(context, scope);
    info.loaders = scope.loaders;
  };
}
