import type { Problem } from "../../common/problem.js";

/** New content, or a file to copy. */
export type BuiltFile = string | Uint8Array | { readonly copyOf: string };

/** A build, before anything is written. */
export interface BuiltFolder {
  /** By their paths in the folder. */
  readonly files: ReadonlyMap<string, BuiltFile>;
  readonly warnings: readonly Problem[];
}

export const SERVER = "server.mjs";
