import { dirname, resolve } from "node:path";
import type { z } from "zod";
import { InputError, type KeyPath, type Place } from "../problem.js";
import { readText } from "../read-text.js";
import { describeIssue } from "./describe-issue.js";
import { expandEnvironment } from "./expand-environment.js";
import { leaveOutUnset } from "./leave-out-unset.js";
import { retypeTexts } from "./retype-texts.js";
import { YamlFile } from "./yaml-file.js";

export interface LoadedConfig<Value> {
  readonly value: Value;
  /** Where the value at `path` was written, for a message about it. */
  placeOf(path: KeyPath): Place;
  /** Whether the value at `path` names a variable, and so may differ on another machine. */
  isFromVariable(path: KeyPath): boolean;
  /** Makes a path from the config absolute. Paths are relative to the config file. */
  resolvePath(path: string): string;
}

export interface LoadOptions {
  /**
   * For a command that serves nothing, and so runs without production's variables. A setting whose
   * variable is not set keeps its placeholder as text, or is left out if that text does not fit.
   */
  readonly allowUnset?: boolean;
}

/** Reads a YAML file, fills in `${env.NAME}`, and checks it. Throws an `InputError` with all faults. */
export async function loadConfig<Value>(
  file: string,
  schema: z.ZodType<Value>,
  { allowUnset }: LoadOptions = {},
): Promise<LoadedConfig<Value>> {
  const yaml = new YamlFile(file, await readText(file));
  yaml.refuseUnknownTags();
  const { filled, unset } = expandEnvironment(yaml, process.env, allowUnset);

  const parse = (): z.ZodSafeParseResult<Value> =>
    schema.safeParse(yaml.toValue(), { reportInput: true });
  let result = parse();
  while (!result.success && retypeTexts(yaml, filled, result.error.issues)) result = parse();
  if (!result.success && unset.size > 0) result = leaveOutUnset(yaml, unset, schema);
  if (!result.success) {
    const problems = result.error.issues
      .flatMap((issue) => describeIssue(issue, schema))
      .map(({ message, path, atKey }) => ({ message, place: yaml.placeOf(path, atKey) }));
    throw new InputError(problems.sort((a, b) => (a.place.line ?? 0) - (b.place.line ?? 0)));
  }
  return {
    value: result.data,
    placeOf: (path) => yaml.placeOf(path),
    isFromVariable: (path) => filled.has(yaml.nodeAt(path)),
    resolvePath: (path) => resolve(dirname(file), path),
  };
}

/**
 * Checks a config that a program passed as an object, with the same messages as for a file.
 * @param whole What the messages call the object, if it is something else.
 */
export function checkConfig<Value>(
  config: unknown,
  schema: z.ZodType<Value>,
  whole?: string,
): Value {
  const result = schema.safeParse(config, { reportInput: true });
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) => describeIssue(issue, schema, whole));
  throw new InputError(faults.map(({ message }) => ({ message })));
}
