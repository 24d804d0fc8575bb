import { z } from "zod";
import { toDotPath } from "zod/v4/core";
import { didYouMean } from "../did-you-mean.js";
import type { KeyPath } from "../problem.js";

export interface ConfigFault {
  readonly message: string;
  readonly path: KeyPath;
  /** The key is at fault, not its value. */
  readonly atKey?: boolean;
}

/** Puts one of zod's findings in words. It never quotes a value, which may be a secret. */
export function describeIssue(
  issue: z.core.$ZodIssue,
  schema: z.ZodType,
  whole = "The config",
): ConfigFault[] {
  const { path } = issue;
  const name = path.length > 0 ? `"${toDotPath(path)}"` : whole;

  if (issue.code === "unrecognized_keys") {
    const known = schemasAt(schema, path).flatMap((found) =>
      found instanceof z.ZodObject ? Object.keys(found.shape) : [],
    );
    return issue.keys.map((key) => {
      const hint = didYouMean(key, known) || ` Known keys: ${[...new Set(known)].join(", ")}.`;
      return { message: `${name} has no key "${key}".${hint}`, path: [...path, key], atKey: true };
    });
  }
  if (issue.code === "invalid_union") {
    const [nearest] = issue.errors
      .filter((faults) => !faults.some(rejectsWholeValue))
      .sort((a, b) => a.length - b.length);
    if (nearest) {
      return nearest.flatMap((inner) =>
        describeIssue({ ...inner, path: [...path, ...inner.path] }, schema, whole),
      );
    }
  }
  if (issue.code === "invalid_type" && issue.input === undefined) {
    return [{ message: `${name} is missing.`, path }];
  }
  const reason = issue.message.replace(/^Invalid (input|option): /, "").replace(/\.$/, "");
  return [{ message: `${name} is not valid: ${reason}.`, path }];
}

function rejectsWholeValue({ code, path }: z.core.$ZodIssue): boolean {
  return path.length === 0 && (code === "invalid_type" || code === "invalid_value");
}

/** Every schema that a value at `path` may have, through unions and wrappers. */
function schemasAt(schema: z.core.$ZodType, path: KeyPath): z.core.$ZodType[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if ("innerType" in def) return schemasAt(def.innerType, path);
  if (def.type === "pipe") return [def.in, def.out].flatMap((side) => schemasAt(side, path));
  if (def.type === "union") return def.options.flatMap((option) => schemasAt(option, path));

  const [step, ...rest] = path;
  if (step === undefined) return [schema];
  if (def.type === "array") return schemasAt(def.element, rest);
  if (def.type === "record") return schemasAt(def.valueType, rest);
  const member = def.type === "object" ? (def.shape[String(step)] ?? def.catchall) : undefined;
  return member ? schemasAt(member, rest) : [];
}
