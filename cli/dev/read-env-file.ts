import { existsSync, statSync } from "node:fs";
import { parse } from "dotenv";
import type { Problem } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";

export type Variables = Readonly<Record<string, string | undefined>>;

/** A missing file has no variables. Nor has a folder of that name, which is Python's habit. */
export async function readEnvFile(
  file: string,
): Promise<{ variables: Variables; warnings: Problem[] }> {
  const text = existsSync(file) && statSync(file).isFile() ? await readText(file) : "";
  const variables = parse(text);
  const longValues = Object.values(variables).filter((value) => value.includes("\n"));
  const warnings = text.split("\n").flatMap((line, index) => {
    if (/^\s*(#|$)/.test(line) || Object.keys(parse(line)).length > 0) return [];
    const upToQuote = line.replace(/["'`]\s*(#.*)?$/, "");
    if (longValues.some((value) => value.includes(upToQuote))) return [];
    // The line is not quoted, since it may hold a secret.
    const message = "This line is ignored. Write NAME=value.";
    return { message, place: { file, line: index + 1 } };
  });
  return { variables, warnings };
}
