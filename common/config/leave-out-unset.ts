import type { z } from "zod";
import type { KeyPath } from "../problem.js";
import { describeIssue } from "./describe-issue.js";
import type { YamlFile } from "./yaml-file.js";

/**
 * Checks a config without the settings that refuse the placeholder of an unset variable, and
 * without the blocks that cannot do without those. Any other fault is still a fault.
 */
export function leaveOutUnset<Value>(
  yaml: YamlFile,
  unset: ReadonlySet<unknown>,
  schema: z.ZodType<Value>,
): z.ZodSafeParseResult<Value> {
  const value = yaml.toValue();
  const faultyPaths = (error: z.ZodError): KeyPath[] =>
    error.issues.flatMap((issue) => describeIssue(issue, schema)).map(({ path }) => path);
  let result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result;

  const leftOut: KeyPath[] = [];
  const isUnknown = (path: KeyPath): boolean =>
    unset.has(yaml.nodeAt(path)) ||
    leftOut.some((inner) => path.every((step, index) => step === inner[index]));
  while (!result.success) {
    const path = faultyPaths(result.error).find(isUnknown);
    const removed = path && removeNearest(value, path);
    if (!removed) break;
    leftOut.push(removed);
    result = schema.safeParse(value, { reportInput: true });
  }
  return result;
}

/** Removes what is at `path`, or else the nearest value above it, and gives that one's path. */
function removeNearest(root: unknown, path: KeyPath): KeyPath | undefined {
  const [last] = path.slice(-1);
  if (last === undefined) return undefined;
  const above = path.slice(0, -1);
  const parent = Object(above.reduce((value, step) => Object(value)[step], root));
  if (!Object.hasOwn(parent, last)) return removeNearest(root, above);
  if (Array.isArray(parent)) parent.splice(Number(last), 1);
  else delete parent[last];
  return path;
}
