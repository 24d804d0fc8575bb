/*
 * Checks JSON that a client can be given as it stands: compact, with its keys in the order asked,
 * and with every value of its type. Each function takes the offset at which something starts, and
 * returns the offset after it. At anything else it returns how far it came, negated, and the
 * scanner takes over. They throw `NotJson` only where the scanner would.
 */
import type { Arena } from "../memory/arena.js";
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  COMMA,
  isDigit,
  isInt32,
  MINUS,
  NULL_WORD,
  OPEN_LIST,
  OPEN_OBJECT,
  QUOTE,
  skipBoolean,
  skipFraction,
  skipInteger,
  skipString,
  skipValue,
} from "./json-text.js";
import type { FieldReader, ObjectReader } from "./readers.js";

/** @param depth How many lists are still around the field's innermost values. */
export function checkValue(arena: Arena, field: FieldReader, depth: number, at: number): number {
  let end: number;
  if (depth > 0) end = checkList(arena, field, depth, at);
  else end = field.child ? checkObject(arena, field.child, at) : checkLeaf(arena, field, at);
  if (end !== -at || arena.view.getInt32(at, true) !== NULL_WORD) return end;
  return field.slot.field.shape.nonNull[field.depth - depth] ? end : at + 4;
}

function checkList(arena: Arena, field: FieldReader, depth: number, start: number): number {
  const { bytes } = arena;
  if (bytes[start] !== OPEN_LIST) return -start;
  if (bytes[start + 1] === CLOSE_LIST) return start + 2;
  const hasLeaves = depth === 1 && !field.child;
  let at = start;
  do {
    const end = hasLeaves ? checkLeaf(arena, field, at + 1) : 0;
    at = end > 0 ? end : checkValue(arena, field, depth - 1, at + 1);
    if (at < 0) return at;
  } while (bytes[at] === COMMA);
  return bytes[at] === CLOSE_LIST ? at + 1 : -at;
}

function checkObject(arena: Arena, { fields }: ObjectReader, start: number): number {
  const { bytes, view } = arena;
  let at = start;
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index]!;
    const before = index === 0 ? OPEN_OBJECT : COMMA;
    if (bytes[at] !== before || !field.key.isAt(view, at + 1)) return -at;
    at = checkValue(arena, field, field.depth, at + 1 + field.key.length);
    if (at < 0) return at;
  }
  return bytes[at] === CLOSE_OBJECT ? at + 1 : -at;
}

/** A value of the field's scalar or enum type. Null is none. */
export function checkLeaf(arena: Arena, field: FieldReader, start: number): number {
  const { bytes, view } = arena;
  const { kind } = field;
  const first = bytes[start]!;
  if (first === QUOTE) {
    if (kind === "String" || kind === "ID" || kind === "custom") {
      return skipString(bytes, view, start);
    }
    const end = skipString(bytes, view, start);
    return field.enumValues?.find(arena, start, end) ? end : -start;
  }
  if (isDigit(first) || first === MINUS) {
    const integerEnd = skipInteger(bytes, view, start);
    const end = skipFraction(bytes, view, integerEnd);
    if (kind === "Float" || kind === "custom") return end;
    return kind === "Int" && end === integerEnd && isInt32(bytes, start, end) ? end : -start;
  }
  if (kind === "Boolean") {
    const end = skipBoolean(bytes, view, start);
    return end > start ? end : -start;
  }
  const isCustom = kind === "custom" && first > 0x20 && view.getInt32(start, true) !== NULL_WORD;
  return isCustom ? skipValue(bytes, view, start) : -start;
}
