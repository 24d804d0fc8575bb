import { existsSync } from "node:fs";
import { resolve, sep } from "node:path";
import { glob, isDynamicPattern } from "tinyglobby";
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
  const excluded = patterns.filter(
    (pattern) => pattern.startsWith("!") && splitPattern(pattern, exists).path === "",
  );
  const isGlob = (pattern: string): boolean => {
    const { rest } = splitPattern(pattern, exists);
    return rest !== "" && isDynamicPattern(rest);
  };
  const matches = async (pattern: string): Promise<string[]> => {
    if (!isGlob(pattern)) return [resolvePath(pattern)];
    const { path, rest } = splitPattern(pattern, exists);
    const cwd = resolvePath(path || ".");
    const ignore = rest.includes("node_modules") ? [] : ["**/node_modules/**"];
    return (await glob(rest, { cwd, ignore })).sort().map((file) => resolve(cwd, file));
  };

  const exclusions = await Promise.all(excluded.map((pattern) => matches(pattern.slice(1))));
  const leftOut = [resolvePath(value.generated), ...exclusions.flat()];
  const isKept = (file: string): boolean =>
    !leftOut.some((path) => file === path || file.startsWith(path + sep));
  const included = patterns
    .filter((pattern) => !excluded.includes(pattern))
    .map(async (pattern) =>
      (await matches(pattern)).filter((file) => !isGlob(pattern) || isKept(file)),
    );
  return [...new Set((await Promise.all(included)).flat())];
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
