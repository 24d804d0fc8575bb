import { randomUUID } from "node:crypto";

/** A JSON number that a double would change, such as 9007199254740993, kept as its text. */
export class RawNumber {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }

  toJSON(): string | number {
    if (!marking) return Number(this.text);
    marks++;
    return MARK + this.text;
  }
}

// Node 20 has no JSON.rawJSON, so raw numbers cross `JSON.stringify` as marked strings.
const MARK = `raw-${randomUUID()}:`;
const MARKED = new RegExp(`"${MARK}([^"]*)"`, "g");
let marking = false;
let marks = 0;

const LONG_NUMBER = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;
/** Matches every number that JavaScript would print in another way, such as 10.50 or 1e3. */
const UNUSUAL_NUMBER = /\d[\d.]{15}|\d[eE][+-]?\d+(?![\w"-])|\.\d*0(?![\w"])|-0(?![\w."-])|0\.0{6}/;

export type ReadNumber = (text: string) => number | RawNumber;

/** The number that `text` spells, or a `RawNumber` if that would lose digits. */
export function numberFromText(text: string): number | RawNumber {
  return LONG_NUMBER.test(text) ? numberAsWritten(text) : Number(text);
}

/** The number that `text` spells, or a `RawNumber` if that would be printed in another way. */
export function numberAsWritten(text: string): number | RawNumber {
  const value = Number(text);
  return String(value) === text ? value : new RawNumber(text);
}

/** False only if parsing and printing the JSON would leave the text of every number alone. */
export function mayHaveUnusualNumber(json: string): boolean {
  return UNUSUAL_NUMBER.test(json);
}

/** `JSON.parse`, except that no number loses digits. */
export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  return LONG_NUMBER.test(text) ? rereadNumbers(value, text, numberFromText) : value;
}

/** For JSON that is only passed on: `stringifyJson` prints each of its numbers as it was written. */
export function parseJsonAsWritten(text: string): unknown {
  const value: unknown = JSON.parse(text);
  return UNUSUAL_NUMBER.test(text) ? rereadNumbers(value, text, numberAsWritten) : value;
}

type Holder = Record<string | number, unknown> | null | undefined;

const NUMBER = /[\d.eE+-]+/y;

/**
 * Reads each number of `value` again from `json`, the valid text that it was parsed from. It works
 * in place, so a large value is never held twice, and passes over whatever `value` no longer has.
 */
export function rereadNumbers(value: unknown, json: string, read: ReadNumber): unknown {
  const top = [value];
  const above: [Holder, string | number][] = [];
  let holder = top as unknown as Holder;
  let key: string | number = 0;
  let lastString = 0;
  for (let at = 0; at < json.length; at++) {
    const char = json[at] as string;
    if (char === '"') {
      lastString = at;
      at = closingQuote(json, at);
    } else if (char === ":") key = JSON.parse(json.slice(lastString, at));
    else if (char === ",") key = typeof key === "number" ? key + 1 : key;
    else if (char === "{" || char === "[") {
      above.push([holder, key]);
      const inner: unknown = holder && Object.hasOwn(holder, key) ? holder[key] : undefined;
      holder = typeof inner === "object" ? (inner as Holder) : undefined;
      key = char === "[" ? 0 : "";
    } else if (char === "}" || char === "]") [holder, key] = above.pop() as (typeof above)[0];
    else if (char === "-" || (char >= "0" && char <= "9")) {
      NUMBER.lastIndex = at;
      const [text] = NUMBER.exec(json) as RegExpExecArray;
      at += text.length - 1;
      // Of a key that is written twice, only the last value is there.
      if (holder && isNumber(holder[key], Number(text))) Reflect.set(holder, key, read(text));
    }
  }
  return top[0];
}

function isNumber(value: unknown, number: number): boolean {
  return (value instanceof RawNumber ? Number(value.text) : value) === number;
}

/** Where the string that opens at `opening` ends. */
export function closingQuote(json: string, opening: number): number {
  let index = opening + 1;
  while (index < json.length && json[index] !== '"') index += json[index] === "\\" ? 2 : 1;
  return index;
}

/** Like `parseJson`, but undefined for text that is not JSON. */
export function jsonIn(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** `JSON.stringify`, except that a `RawNumber` keeps its digits. */
export function stringifyJson(value: unknown): string {
  const marksBefore = marks;
  marking = true;
  try {
    const text = JSON.stringify(value);
    return marks > marksBefore ? text.replace(MARKED, "$1") : text;
  } finally {
    marking = false;
  }
}

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === "object" &&
    value !== null &&
    !Array.isArray(value) &&
    !(value instanceof RawNumber)
  );
}
