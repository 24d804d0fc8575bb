import type { ObjectExpression } from "@babel/types";
import type { Code } from "../user-code/user-code.js";
import type { UserModule } from "../user-code/user-module.js";

/**
 * Adds members after the last one of an object, and after any comments there. Each line of a
 * member is indented with tabs, which become the file's own indentation.
 */
export function insertMembers(literal: Code<ObjectExpression>, members: readonly string[]): void {
  const { module, node } = literal;
  const { text } = module;
  const closingBrace = (node.end ?? 0) - 1;
  const last = node.properties.at(-1);
  const lacksComma = last && node.extra?.trailingComma === undefined && !module.isRemoved(last);
  if (lacksComma) module.insert(last.end ?? 0, ",");

  const outer = indentOfLine(module, node.start ?? 0);
  const unit = /^[ \t]+(?=[^\s*])/m.exec(text)?.[0] ?? "  ";
  const lastStartsLine = last && module.textBeforeOnLine(last.start ?? 0).trim() === "";
  const inner = lastStartsLine ? indentOfLine(module, last.start ?? 0) : outer + unit;
  const lines = members
    .map((member) => `${member},\n`)
    .join("")
    .replace(/^\t*(?=.)/gm, (tabs) => inner + unit.repeat(tabs.length));

  const beforeBrace = module.textBeforeOnLine(closingBrace);
  if (beforeBrace.trim() === "") {
    module.insert(closingBrace - beforeBrace.length, lines);
  } else {
    const gap = beforeBrace.length - beforeBrace.trimEnd().length;
    module.insert(closingBrace - gap, `\n${lines}${outer.slice(gap)}`);
  }
}

function indentOfLine(module: UserModule, offset: number): string {
  return /^[ \t]*/.exec(module.textBeforeOnLine(offset))?.[0] ?? "";
}
