import { isScalar } from "yaml";
import type { z } from "zod";
import type { KeyPath } from "../problem.js";
import type { YamlFile } from "./yaml-file.js";

const NUMBER = /^-?\d+(\.\d+)?$/;
const TRUE = /^(true|yes|on|1)$/i;
const FALSE = /^(false|no|off|0)$/i;

/**
 * A variable, or a value in quotes, is text until its setting asks for a number or a boolean.
 * Returns whether anything changed.
 */
export function retypeTexts(
  yaml: YamlFile,
  fromVariables: ReadonlySet<unknown>,
  issues: readonly z.core.$ZodIssue[],
): boolean {
  let changed = false;
  for (const [path, type] of wantedTypes(issues, [])) {
    const node = yaml.nodeAt(path);
    if (!isScalar(node) || typeof node.value !== "string") continue;
    const isVariable = fromVariables.has(node);
    // Docker's --env-file, and a Compose list, leave the quotes of PORT="4000" in the value.
    const text = node.value.trim().replace(/^(["'])(.*)\1$/, "$2");
    const isSwitch = isVariable
      ? TRUE.test(text) || FALSE.test(text)
      : /^(true|false)$/i.test(text);
    if (type === "number" && NUMBER.test(text)) node.value = Number(text);
    else if (type === "boolean" && isSwitch) node.value = TRUE.test(text);
    else continue;
    changed = true;
  }
  return changed;
}

function* wantedTypes(
  issues: readonly z.core.$ZodIssue[],
  above: KeyPath,
): Generator<[path: KeyPath, type: string]> {
  for (const issue of issues) {
    const path = [...above, ...issue.path];
    if (issue.code === "invalid_union") yield* wantedTypes(issue.errors.flat(), path);
    if (issue.code === "invalid_type") yield [path, issue.expected];
    if (issue.code === "invalid_value")
      for (const value of issue.values) yield [path, typeof value];
  }
}
