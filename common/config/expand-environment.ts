import { type Scalar, visit } from "yaml";
import { InputError, type Problem } from "../problem.js";
import type { YamlFile } from "./yaml-file.js";

const PLACEHOLDER = /\$\{env\.(\w+)(?::-([^}]*))?\}/g;
/** Other tools' spellings. Taken as text, one would make a secret of a variable's name. */
const LOOKALIKE = /\$\{\{?\s*(?:(?:env|file)[.:][^}]*|[A-Z][A-Z\d_]*\s*(?:[:?-][^}]*)?)\}\}?/;

export interface Expansion {
  /** The values that name a variable. */
  readonly filled: ReadonlySet<unknown>;
  /** Those of them whose variable is not set, and which keep its placeholder. */
  readonly unset: ReadonlySet<unknown>;
}

/**
 * Fills in `${env.NAME}` and `${env.NAME:-default}`. It runs after parsing, so that a variable's
 * text cannot change the file's structure.
 */
export function expandEnvironment(
  yaml: YamlFile,
  environment: NodeJS.ProcessEnv,
  allowUnset = false,
): Expansion {
  const filled = new Set<Scalar>();
  const unset = new Set<Scalar>();
  const problems: Problem[] = [];
  visit(yaml.document, {
    Scalar(role, node) {
      if (role === "key" || typeof node.value !== "string") return;
      // Defaults stay in, since a variable inside one is not filled in either.
      const [lookalike] = LOOKALIKE.exec(node.value.replace(PLACEHOLDER, "$2")) ?? [];
      if (lookalike !== undefined) {
        const message = `"${lookalike}" would not be filled in. Write \${env.NAME} or \${env.NAME:-default}.`;
        problems.push({ message, place: yaml.placeOfNode(node) });
      }
      if (node.value.search(PLACEHOLDER) === -1) return;
      const result = fillIn(node.value, environment);
      node.value = result.text;
      filled.add(node);
      if (result.unset.length > 0) unset.add(node);
      for (const name of allowUnset ? [] : result.unset) {
        const message = `The environment variable "${name}" is not set, and has no default here.`;
        problems.push({ message, place: yaml.placeOfNode(node) });
      }
    },
  });
  if (problems.length > 0) throw new InputError(problems);
  return { filled, unset };
}

/** Fills in one text. A variable that is not set, and has no default, keeps its placeholder. */
export function fillIn(
  written: string,
  environment: NodeJS.ProcessEnv,
): { text: string; unset: string[] } {
  const unset: string[] = [];
  const text = written.replace(PLACEHOLDER, (placeholder, name: string, fallback?: string) => {
    // As in a shell, the default also replaces an empty value.
    const value = fallback === undefined ? environment[name] : environment[name] || fallback;
    if (value === undefined) unset.push(name);
    return value ?? placeholder;
  });
  return { text, unset };
}
