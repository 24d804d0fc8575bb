import { isJsonObject } from "../../../common/json.js";
import type { Failure } from "../memory/field-errors.js";
import { beforeStackTrace, withoutStackTraces } from "./without-stack-traces.js";

/** One of a subgraph's own errors. */
export interface SubgraphError {
  readonly failure: Failure;
  /** In the subgraph's answer, and as the subgraph wrote it. */
  readonly path: readonly unknown[];
}

/** Turns what a subgraph said into what its clients may read. `sent` is the error as it came. */
export type ErrorMask = (failure: Failure, sent: unknown) => Failure;

/** Makes well-formed errors of whatever a subgraph sent as `errors`. */
export function readSubgraphErrors(
  errors: unknown,
  subgraph: string,
  mask?: ErrorMask,
): SubgraphError[] {
  if (errors === undefined || errors === null) return [];
  return (Array.isArray(errors) ? errors : [errors]).map((entry: unknown) => {
    const { message, path, extensions } = isJsonObject(entry) ? entry : { message: entry };
    const text = typeof message === "string" ? beforeStackTrace(message) : "";
    const own = isJsonObject(extensions) ? withoutStackTraces(extensions) : {};
    const failure = {
      message: text || `Subgraph "${subgraph}" sent an error with no message.`,
      extensions: { code: "SUBGRAPH_ERROR", ...own, subgraph },
    };
    return { failure: mask?.(failure, entry) ?? failure, path: Array.isArray(path) ? path : [] };
  });
}
