import { isJsonObject } from "../../../common/json.js";

/** The keys under which servers put a stack trace, whatever its form. */
const TRACE_KEY =
  /stack[_-]?(trace|frames)|^((call|error)?[_-]?stack|(back[_-]?)?trace|traceback)$/i;
/** `trace` is also a common key for the id of a distributed trace. */
const TRACE_ID = /^[\da-f-]{8,64}$/i;

/** A line that only a stack trace has. */
const FRAME = new RegExp(
  [
    /^\s*at .*(\.[a-z]\w*:(line )?\d+|\/[^/:]*:\d+:\d+)/, // JavaScript, Java and .NET
    /^\s+at [^\s(]+ ?\(.*\)/, // The same, with no file
    /^\s*[\w.$/<>]+\(\w+\.(java|kt|scala):\d+\)/,
    /^\s*(Traceback \(most recent call last\)|File ".*", line \d+)/, // Python
    /\.rb:\d+:in /,
    /^goroutine \d+ \[|^\s+\S+\.go:\d+/,
    /^Stack trace:|^#\d+ \S+\(\d+\): /, // PHP
  ]
    .map(({ source }) => source)
    .join("|"),
);
/** Only the start of a line is looked at, which bounds the pattern's backtracking. */
const LONGEST_FRAME = 300;

/** The text up to the first line of a stack trace. */
export function beforeStackTrace(text: string): string {
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    if (FRAME.test(text.slice(start, Math.min(end, start + LONGEST_FRAME)))) {
      return text.slice(0, start).trimEnd();
    }
    start = end;
  }
  return text;
}

/** Leaves out what has a stack trace's name or a stack trace's form, at any depth. */
export function withoutStackTraces(object: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(object).filter(
    ([key, value]) => !isTraceKey(key, value) && !isTrace(value),
  );
  return Object.fromEntries(entries.map(([key, value]) => [key, cleaned(value)]));
}

function cleaned(value: unknown): unknown {
  if (typeof value === "string") return beforeStackTrace(value);
  if (Array.isArray(value)) return value.filter((item) => !isTrace(item)).map(cleaned);
  return isJsonObject(value) ? withoutStackTraces(value) : value;
}

function isTraceKey(key: string, value: unknown): boolean {
  return (
    TRACE_KEY.test(key) && !(key === "trace" && typeof value === "string" && TRACE_ID.test(value))
  );
}

function isTrace(value: unknown): boolean {
  return Array.isArray(value) ? value.some(isFrame) : isFrame(value);
}

function isFrame(value: unknown): boolean {
  if (typeof value === "string") return value !== "" && beforeStackTrace(value) === "";
  if (!isJsonObject(value)) return false;
  const has = (name: RegExp): boolean => Object.keys(value).some((key) => name.test(key));
  return (
    has(/^line_?(no|number)?$/i) &&
    has(/^(file|class)_?(name)?$/i) &&
    has(/^(call|func|function|method)_?(name)?$/i)
  );
}
