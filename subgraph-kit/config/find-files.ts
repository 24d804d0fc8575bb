import { existsSync } from "node:fs";
import { sep } from "node:path";
import { escapePath, glob, isDynamicPattern } from "tinyglobby";
import { sourceFileOf } from "../../common/import-module.js";
import type { LoadedSubgraphConfig } from "./load-subgraph-config.js";

/**
 * The absolute paths that a config's paths and globs mean, in a fixed order. A glob never matches
 * generated files, and `!` starts one that excludes. A plain path need not exist.
 */
export async function findFiles(
  patterns: readonly string[],
  { value, resolvePath }: LoadedSubgraphConfig,
): Promise<string[]> {
  const exists = (path: string): boolean =>
    existsSync(resolvePath(path)) || sourceFileOf(resolvePath(path)) !== undefined;
  const excluded = patterns.filter((pattern) => pattern.startsWith("!") && !exists(pattern));
  const exclusions = excluded.map((each) => `!${globOf(splitPattern(each.slice(1), exists))}`);
  const generated = resolvePath(value.generated) + sep;

  const matches = async (pattern: string): Promise<string[]> => {
    const parts = splitPattern(pattern, exists);
    if (parts.rest === "" || !isDynamicPattern(parts.rest)) return [resolvePath(pattern)];
    const found = await glob([globOf(parts), ...exclusions], {
      cwd: resolvePath("."),
      ignore: pattern.includes("node_modules") ? [] : ["**/node_modules/**"],
    });
    const files = found.sort().map(resolvePath);
    return files.filter((file) => !file.startsWith(generated));
  };
  const included = patterns.filter((pattern) => !excluded.includes(pattern));
  return [...new Set((await Promise.all(included.map(matches))).flat())];
}

interface Pattern {
  readonly path: string;
  readonly rest: string;
}

/** The longest start of a pattern that exists is a path, even with a name such as `[id]` or `(shop)`. */
function splitPattern(pattern: string, exists: (path: string) => boolean): Pattern {
  const segments = pattern.split("/");
  const length = segments.findLastIndex((_, at) => exists(segments.slice(0, at + 1).join("/"))) + 1;
  const rest = segments.slice(length).join("/");
  return { path: pattern.slice(0, pattern.length - rest.length), rest };
}

function globOf({ path, rest }: Pattern): string {
  return escapePath(path) + rest;
}
