import type { Find } from "./find.js";

/** One batch of keys, on its way to a finder. */
export interface FinderCall {
  readonly finder: string;
  readonly type: string;
  readonly keys: number;
}

export type Found = ReturnType<Find>;
export type FinderWatcher = (call: FinderCall, next: () => Found) => Found;

const watchers = new WeakMap<object, FinderWatcher>();

/** Lets `watcher` stand around each finder that runs for the request with this context. */
export function watchFinders(context: object, watcher: FinderWatcher): void {
  watchers.set(context, watcher);
}

export function watchable(find: Find, finder: string, type: string): Find {
  return (inputs, context, info) => {
    const watcher = watchers.get(context as object);
    if (!watcher) return find(inputs, context, info);
    return watcher({ finder, type, keys: inputs.length }, () => find(inputs, context, info));
  };
}
