/**
 * Scans a subgraph's JSON.
 *
 * In: the response's bytes, and a reader for what was asked. Out: records that point into the
 * bytes.
 * One recursive descent checks the grammar and each leaf's type. It expects compact JSON with the
 * keys in the order asked, and falls back to looking keys up for the rest of an object that is
 * otherwise.
 * A field that passes through is only checked, and kept as one slice if nothing in it is unusual.
 */
import { TYPENAME } from "../../operation/selection.js";
import type { ResponseField } from "../../planner/plan.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { Arena } from "../memory/arena.js";
import { ABSENT, INVALID, MISSING, NULL, TYPE } from "../memory/layout.js";
import { checkLeaf, checkValue } from "./check-value.js";
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  isDigit,
  MINUS,
  NULL_WORD,
  OPEN_LIST,
  OPEN_OBJECT,
  QUOTE,
  readString,
  skipByte,
  skipSpace,
  skipString,
  skipValue,
} from "./json-text.js";
import { type FieldReader, type ObjectReader, TYPENAME_KEY } from "./readers.js";

/** A list starts with room for so many items, and moves to twice the room whenever it is full. */
const FIRST_ROOM = 4;

/**
 * Each method takes the address to fill and the offset to read from, and returns the offset after
 * what it read. Throws `NotJson`; a value of the wrong type only becomes `INVALID`.
 */
export class Scanner {
  /** Whether any value was kept as a slice, with no records for its parts. */
  hasSlices = false;
  /** How far the last failed check came. No text before that is checked again. */
  private checkedUntil = 0;

  /** @param passThrough The fields whose values may be kept as slices. */
  constructor(
    private readonly arena: Arena,
    private readonly fetchId: number,
    private readonly passThrough: ReadonlySet<ResponseField> | undefined,
  ) {}

  /** An object or null. `order` has the fields that are due, unless `__typename` decides that. */
  object(
    reader: ObjectReader,
    order: readonly FieldReader[],
    address: number,
    start: number,
  ): number {
    const { arena } = this;
    const { bytes, view } = arena;
    if (bytes[start] !== OPEN_OBJECT) return this.other(address, start);
    const record = arena.allocate(reader.size);
    arena.table[record + TYPE] = reader.typeId;
    arena.set(address, record, 0);

    // The fast path: compact JSON with each key where it was asked for.
    let at = start + 1;
    let due = order;
    if (reader.hasTypename) {
      const name = at + TYPENAME_KEY.length;
      if (!TYPENAME_KEY.isAt(view, at) || bytes[name] !== QUOTE) {
        return this.restOfObject(reader, due, address, at, { isFirst: true });
      }
      at = skipString(bytes, view, name);
      const type = reader.needsType ? reader.types.find(arena, name, at) : undefined;
      if (type) {
        arena.table[record + TYPE] = type.id;
        due = reader.orderFor(type);
      } else if (reader.needsType) {
        return this.restOfObject(reader, due, address, at, { isFirst: false });
      }
    }
    for (let index = 0; index < due.length; index++) {
      const field = due[index]!;
      const isFirst = at === start + 1;
      const key = isFirst ? at : at + 1;
      if (!((isFirst || bytes[at] === COMMA) && field.key.isAt(view, key))) {
        return this.restOfObject(reader, due, address, at, { isFirst });
      }
      const cell = record + field.scanOffset;
      const value = key + field.key.length;
      at = field.depth === 0 && !field.child ? checkLeaf(arena, field, value) : 0;
      if (at > 0) arena.set(cell, value, at);
      else at = this.field(field, cell, value);
    }
    if (bytes[at] === CLOSE_OBJECT) return at + 1;
    return this.restOfObject(reader, due, address, at, { isFirst: at === start + 1 });
  }

  /** Calls `member` with each key and the offset of its value, from the middle of an object. */
  members(start: number, isFirst: boolean, member: (key: string, at: number) => number): number {
    const { bytes, view } = this.arena;
    for (let at = start, needsComma = !isFirst; ; needsComma = true) {
      at = skipSpace(bytes, at);
      if (bytes[at] === CLOSE_OBJECT) return at + 1;
      if (needsComma) at = skipByte(bytes, at, COMMA);
      const key = skipByte(bytes, at, QUOTE) - 1;
      const end = skipString(bytes, view, key);
      at = member(readString(bytes, key, end), skipSpace(bytes, skipByte(bytes, end, COLON)));
    }
  }

  skip(at: number): number {
    return skipValue(this.arena.bytes, this.arena.view, at);
  }

  /** The general path: any space, any order, and keys that are escaped, repeated or unknown. */
  private restOfObject(
    reader: ObjectReader,
    order: readonly FieldReader[],
    address: number,
    start: number,
    { isFirst }: { isFirst: boolean },
  ): number {
    const { arena } = this;
    const record = arena.table[address]!;
    let due = order;
    const end = this.members(start, isFirst, (key, at) => {
      const field = reader.fieldFor(key);
      if (field) return this.field(field, record + field.scanOffset, at);
      const after = this.skip(at);
      if (key === TYPENAME && reader.needsType) {
        const type: CompositeType | undefined =
          arena.bytes[at] === QUOTE ? reader.types.find(arena, at, after) : undefined;
        arena.table[record + TYPE] = type?.id ?? reader.typeId;
        if (type) due = reader.orderFor(type);
      }
      return after;
    });
    if (reader.needsType && arena.table[record + TYPE] === reader.typeId) {
      arena.set(address, INVALID, this.fetchId);
    }
    for (const { scanOffset } of due) {
      const cell = record + scanOffset;
      if (arena.table[cell] === ABSENT) arena.set(cell, MISSING, this.fetchId);
    }
    return end;
  }

  /** The whole value of a field. */
  private field(field: FieldReader, address: number, start: number): number {
    const { arena } = this;
    const at = skipSpace(arena.bytes, start);
    if (field.depth === 0 && !field.child) return this.leaf(field, address, at);
    if (at >= this.checkedUntil && this.passThrough?.has(field.read)) {
      const end = checkValue(arena, field, field.depth, at);
      // A null is for the writer to judge, as an error may stand at it.
      if (end > 0 && arena.view.getInt32(at, true) !== NULL_WORD) {
        this.hasSlices = true;
        arena.set(address, at, -end);
        return end;
      }
      this.checkedUntil = Math.abs(end);
    }
    return this.value(field, field.depth, address, at);
  }

  private value(field: FieldReader, depth: number, address: number, at: number): number {
    if (depth > 0) return this.list(field, depth, address, at);
    const { child } = field;
    return child ? this.object(child, child.fields, address, at) : this.leaf(field, address, at);
  }

  private list(field: FieldReader, depth: number, address: number, start: number): number {
    const { arena } = this;
    const { bytes } = arena;
    if (bytes[start] !== OPEN_LIST) return this.other(address, start);
    let room = FIRST_ROOM;
    let items = arena.allocate(2 * room);
    let count = 0;
    let at = skipSpace(bytes, start + 1);
    while (bytes[at] !== CLOSE_LIST) {
      if (count > 0) at = skipSpace(bytes, skipByte(bytes, at, COMMA));
      if (count === room) {
        room *= 2;
        const moved = arena.allocate(2 * room);
        arena.table.copyWithin(moved, items, items + 2 * count);
        items = moved;
      }
      at = skipSpace(bytes, this.value(field, depth - 1, items + 2 * count++, at));
    }
    arena.set(address, items, count);
    return at + 1;
  }

  private leaf(field: FieldReader, address: number, start: number): number {
    const { arena } = this;
    const end = checkLeaf(arena, field, start);
    if (end > 0) {
      arena.set(address, start, end);
      return end;
    }
    const first = arena.bytes[start]!;
    if (!isDigit(first) && first !== MINUS) return this.other(address, start);
    return this.unusualNumber(field, address, start, this.skip(start));
  }

  /** `1.0` is an Int and `7` an ID, but clients are promised `1` and `"7"`. */
  private unusualNumber(
    { kind }: FieldReader,
    address: number,
    start: number,
    end: number,
  ): number {
    const { arena } = this;
    const text = arena.bytes.toString("latin1", start, end);
    const number = Number(text);
    let proper: string | undefined;
    if (kind === "Int" && number === (number | 0)) proper = String(number);
    if (kind === "ID" && /^-?\d+$/.test(text)) proper = `"${text}"`;
    if (proper === undefined) {
      arena.set(address, INVALID, this.fetchId);
    } else {
      const copy = arena.append(Buffer.from(proper));
      arena.set(address, copy, copy + proper.length);
    }
    return end;
  }

  /** Not what the type calls for: null, or else something invalid. */
  private other(address: number, at: number): number {
    const isNull = this.arena.view.getInt32(at, true) === NULL_WORD;
    this.arena.set(address, isNull ? NULL : INVALID, this.fetchId);
    return isNull ? at + 4 : this.skip(at);
  }
}
