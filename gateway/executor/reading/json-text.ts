/*
 * JSON's grammar, over bytes. Each function takes the offset at which something starts, and returns
 * the offset after it. The text ends with a zero byte, which nothing accepts.
 */

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const COLON = 0x3a;
export const OPEN_LIST = 0x5b;
export const CLOSE_LIST = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const SPACE = 0x20;
const PLUS = 0x2b;
const POINT = 0x2e;
const ZERO = 0x30;
const BACKSLASH = 0x5c;

export const NULL_WORD = wordOf("null");
const TRUE_WORD = wordOf("true");
const FALSE_WORD = wordOf("fals");

export class NotJson extends Error {}

export function skipSpace(bytes: Buffer, start: number): number {
  let at = start;
  for (let byte = bytes[at]!; byte <= SPACE; byte = bytes[++at]!) {
    if (byte !== SPACE && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) break;
  }
  return at;
}

/** Skips `byte`, and the space before it. */
export function skipByte(bytes: Buffer, start: number, byte: number): number {
  const at = skipSpace(bytes, start);
  if (bytes[at] !== byte) throw new NotJson();
  return at + 1;
}

/** `start` is at the opening quote. */
export function skipString(bytes: Buffer, view: DataView, start: number): number {
  for (let at = start + 1; ; ) {
    // Four bytes at once: a byte of `stops` has its top bit set if it is a control character, a
    // quote or a backslash. Long strings are most of a typical answer.
    const word = view.getInt32(at, true);
    const quotes = word ^ 0x22222222;
    const backslashes = word ^ 0x5c5c5c5c;
    const stops =
      (((word - 0x20202020) & ~word) |
        ((quotes - 0x01010101) & ~quotes) |
        ((backslashes - 0x01010101) & ~backslashes)) &
      0x80808080;
    if (stops === 0) {
      at += 4;
      continue;
    }
    at += firstStop(stops);
    if (bytes[at] === QUOTE) return at + 1;
    at = skipEscape(bytes, at);
  }
}

const SHORT_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));

function skipEscape(bytes: Buffer, at: number): number {
  if (bytes[at] !== BACKSLASH) throw new NotJson();
  if (SHORT_ESCAPES.has(bytes[at + 1]!)) return at + 2;
  if (bytes[at + 1] !== 0x75) throw new NotJson();
  for (let digit = at + 2; digit < at + 6; digit++) {
    const letter = bytes[digit]! | 0x20;
    if (!isDigit(bytes[digit]!) && (letter < 0x61 || letter > 0x66)) throw new NotJson();
  }
  return at + 6;
}

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= 0x39;
}

/** A number up to its fraction or exponent. */
export function skipInteger(bytes: Buffer, view: DataView, start: number): number {
  const at = bytes[start] === MINUS ? start + 1 : start;
  return bytes[at] === ZERO ? at + 1 : skipDigits(view, at);
}

/** What is left of a number after `skipInteger`. */
export function skipFraction(bytes: Buffer, view: DataView, start: number): number {
  let at = bytes[start] === POINT ? skipDigits(view, start + 1) : start;
  if ((bytes[at]! | 0x20) !== 0x65) return at;
  at++;
  return skipDigits(view, bytes[at] === PLUS || bytes[at] === MINUS ? at + 1 : at);
}

function skipDigits(view: DataView, start: number): number {
  for (let at = start; ; at += 4) {
    // The first byte that is above "9" or below "0" has its top bit set in `stops`.
    const word = view.getInt32(at, true);
    const stops = ((word + 0x46464646) | (word - 0x30303030)) & 0x80808080;
    if (stops === 0) continue;
    const end = at + firstStop(stops);
    if (end === start) throw new NotJson();
    return end;
  }
}

/** The index of a word's first byte that has its top bit set. */
function firstStop(stops: number): number {
  return (31 - Math.clz32(stops & ~((stops - 1) | 0))) >> 3;
}

/** Whether the integer between these offsets is in the range of GraphQL's `Int`. */
export function isInt32(bytes: Buffer, start: number, end: number): boolean {
  if (end - start < 10) return true;
  const isNegative = bytes[start] === MINUS;
  let size = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++)
    size = 10 * size + bytes[at]! - ZERO;
  return size <= (isNegative ? 2 ** 31 : 2 ** 31 - 1);
}

/** Stays at `at` if there is no Boolean. */
export function skipBoolean(bytes: Buffer, view: DataView, at: number): number {
  const word = view.getInt32(at, true);
  if (word === TRUE_WORD) return at + 4;
  return word === FALSE_WORD && bytes[at + 4] === 0x65 ? at + 5 : at;
}

/** Any value. It keeps a stack of its own, so no nesting can overflow the engine's. */
export function skipValue(
  bytes: Buffer,
  view: DataView,
  start: number,
  deepest = Infinity,
): number {
  const closers: number[] = [];
  for (let at = start; ; ) {
    at = skipSpace(bytes, at);
    const first = bytes[at]!;
    let isOpened = false;
    if (first === OPEN_LIST || first === OPEN_OBJECT) {
      // In ASCII, each closing bracket stands two after its opening one.
      if (closers.push(first + 2) > deepest) throw new NotJson();
      at++;
      isOpened = true;
    } else {
      at = skipScalar(bytes, view, at);
    }
    while (closers.length > 0 && bytes[skipSpace(bytes, at)] === closers.at(-1)) {
      at = skipSpace(bytes, at) + 1;
      closers.pop();
      isOpened = false;
    }
    if (closers.length === 0) return at;
    if (!isOpened) at = skipByte(bytes, at, COMMA);
    if (closers.at(-1) === CLOSE_OBJECT) {
      at = skipByte(bytes, skipString(bytes, view, skipByte(bytes, at, QUOTE) - 1), COLON);
    }
  }
}

function skipScalar(bytes: Buffer, view: DataView, at: number): number {
  if (bytes[at] === QUOTE) return skipString(bytes, view, at);
  if (view.getInt32(at, true) === NULL_WORD) return at + 4;
  const end = skipBoolean(bytes, view, at);
  return end > at ? end : skipFraction(bytes, view, skipInteger(bytes, view, at));
}

/** The text of the JSON string between these offsets. */
export function readString(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start + 1, end - 1);
  return text.includes("\\") ? JSON.parse(`"${text}"`) : text;
}

function wordOf(text: string): number {
  return Buffer.from(text).readInt32LE();
}
