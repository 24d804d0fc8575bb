import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

let collect: (() => void) | undefined;

/** Runs a full collection. V8 knows nothing of the budget, and by itself would wait too long. */
export function collectGarbage(): void {
  collect ??= globalThis.gc ?? exposeCollector();
  collect();
}

/** The flag only shows in contexts that are made while it is on. */
function exposeCollector(): () => void {
  setFlagsFromString("--expose-gc");
  const exposed: () => void = runInNewContext("gc");
  setFlagsFromString("--no-expose-gc");
  return exposed;
}
