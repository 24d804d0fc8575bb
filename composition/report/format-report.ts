import type { Finding } from "../finding.js";
import { formatGitHub } from "./format-github.js";
import { formatMarkdown } from "./format-markdown.js";
import { formatText } from "./format-text.js";
import { hasPassed } from "./sections.js";

const FORMATS = {
  text: formatText,
  json: formatJson,
  markdown: formatMarkdown,
  github: formatGitHub,
};

export type ReportFormat = keyof typeof FORMATS;

/** Findings as a command prints them, with no line end after the last line. */
export function formatReport(findings: readonly Finding[], format: ReportFormat): string {
  return FORMATS[format](findings);
}

function formatJson(findings: readonly Finding[]): string {
  // A place holds its file's whole text, so that a line can be quoted.
  const withoutText = (key: string, value: unknown): unknown =>
    key === "text" ? undefined : value;
  return JSON.stringify({ passed: hasPassed(findings), findings }, withoutText, 2);
}
