/**
 * Writes a response's data, or a representation.
 *
 * In: a template, and a record. Out: JSON, after what the arena holds.
 * Walk both together, and copy the template's keys and the subgraphs' text. A record that was
 * written before is copied whole. A null in a non-null place rewinds to the nearest nullable
 * parent. The writer only notes that there is an error; `ErrorFinder` says which and where.
 */
import type { Field } from "../../operation/selection.js";
import { type Arena, ArenaFull, MOST_BYTES, SLACK } from "../memory/arena.js";
import type { FieldErrors } from "../memory/field-errors.js";
import { isSlice, NULL, STAMP, TYPE, WRITTEN_END, WRITTEN_START } from "../memory/layout.js";
import { Literal } from "../memory/literal.js";
import type { WorkLimit } from "../memory/work-limit.js";
import { CLOSE_LIST, CLOSE_OBJECT, COMMA, OPEN_LIST } from "../reading/json-text.js";
import type { FieldTemplate, Template, TypeTemplate } from "./templates.js";

/** Returned in place of an offset when a null has to go up to the nearest nullable parent. */
export const NULLED = -1;

const NULL_TEXT = new Literal("null");

/** Beyond this many bytes, the call to `copyWithin` costs less than the loop. */
const SHORT_COPY = 64;

/** An answer that outgrows both this and its arena is measured before room is made for it. */
const UNMEASURED_BYTES = 4 * 1024 * 1024;

/** The JSON of a `__schema` or `__type` field. */
export type Introspect = (field: Field) => Uint8Array;

/**
 * Each method takes the offset to write at, and returns the offset after what it wrote, or
 * `NULLED`.
 */
export class Writer {
  /** Whether anything since `begin` calls for an error. */
  hasErrors = false;
  private stamp = 0;
  /** How far the text had come when the last null began to go up. */
  private nulledAt = 0;
  private pass: "only" | "first" | "second" = "only";
  /** The furthest offset of what the first pass had no room for. */
  private unwrittenEnd = 0;

  /** @param workLimit Its `most` bounds one text. Past it, the writer throws `ArenaFull`. */
  constructor(
    private readonly arena: Arena,
    private readonly fieldErrors: FieldErrors,
    private readonly introspect: Introspect,
    private readonly workLimit: WorkLimit,
  ) {}

  begin(): void {
    this.hasErrors = false;
    this.stamp = this.arena.newStamp();
  }

  /**
   * Calls `write`, and again if its text did not fit. Past the arena's end the first pass only
   * counts, so a large answer is allocated once, and one that is too large not at all.
   */
  whole(write: () => number): number {
    this.pass = "first";
    this.unwrittenEnd = 0;
    let end = write();
    if (this.unwrittenEnd > 0) {
      this.pass = "second";
      this.arena.reserve(this.unwrittenEnd, this.arena.usedBytes);
      end = write();
    }
    this.pass = "only";
    return end;
  }

  object(template: Template, record: number, at: number): number {
    const { table } = this.arena;
    if (table[record + STAMP] === this.stamp) {
      return this.copy(table[record + WRITTEN_START]!, table[record + WRITTEN_END]!, at);
    }
    const typed = template.caseFor(table[record + TYPE]!);
    const end = typed ? this.fields(typed, record, at) : this.passNullUp(at);
    if (end === NULLED) return NULLED;
    table[record + STAMP] = this.stamp;
    table[record + WRITTEN_START] = at;
    table[record + WRITTEN_END] = end;
    return end;
  }

  fields({ fields, closing }: TypeTemplate, record: number, start: number): number {
    const { arena } = this;
    const { table } = arena;
    let at = start;
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index]!;
      const address = record + field.offset;
      const from = table[address]!;
      if (field.isSingleLeaf && from > 0) {
        const { key } = field;
        const length = table[address + 1]! - from;
        const valueAt = at + key.length;
        if (length <= SHORT_COPY && valueAt + length <= arena.capacity) {
          const { view } = arena;
          key.writeTo(view, at);
          copyWords(view, from, valueAt, length);
          at = valueAt + length;
          continue;
        }
      }
      at = this.literal(field.key, at);
      at = field.source === "slot" ? this.value(field, 0, address, at) : this.unfetched(field, at);
      if (at === NULLED) return NULLED;
    }
    return closing.length === 1 ? this.byte(CLOSE_OBJECT, at) : this.literal(closing, at);
  }

  literal(literal: Literal, at: number): number {
    if (this.hasRoom(at, literal.length)) literal.writeTo(this.arena.view, at);
    return at + literal.length;
  }

  bytes(source: Uint8Array, at: number): number {
    if (this.hasRoom(at, source.length)) this.arena.bytes.set(source, at);
    return at + source.length;
  }

  private value(field: FieldTemplate, level: number, address: number, at: number): number {
    const { table } = this.arena;
    const first = table[address]!;
    if (first <= 0) {
      if (first !== NULL || this.fieldErrors.at(address)) this.hasErrors = true;
      return this.null(field, level, at);
    }
    if (isSlice(table, address)) return this.copy(first, -table[address + 1]!, at);
    let end: number;
    if (level < field.nonNull.length - 1) end = this.list(field, level, address, at);
    else if (field.child) end = this.object(field.child, first, at);
    else end = this.copy(first, table[address + 1]!, at);
    if (end !== NULLED) return end;
    this.giveUp(at);
    return this.null(field, level, at);
  }

  /** What was written from `start` on is given up, so no object may be copied from there. */
  giveUp(start: number): void {
    this.stamp = this.arena.newStamp();
    if (this.pass !== "second") this.workLimit.spend(this.nulledAt - start);
  }

  private list(field: FieldTemplate, level: number, address: number, start: number): number {
    const { table } = this.arena;
    const items = table[address]!;
    const end = items + 2 * table[address + 1]!;
    let at = this.byte(OPEN_LIST, start);
    for (let item = items; item < end; item += 2) {
      if (item > items) at = this.byte(COMMA, at);
      at = this.value(field, level + 1, item, at);
      if (at === NULLED) return NULLED;
    }
    return this.byte(CLOSE_LIST, at);
  }

  private unfetched(field: FieldTemplate, at: number): number {
    const { source, projected } = field;
    if (source === "constant") return at;
    if (source === "introspection") return this.bytes(this.introspect(projected.field), at);
    this.hasErrors = true;
    return this.null(field, 0, at);
  }

  private null({ nonNull }: FieldTemplate, level: number, at: number): number {
    return nonNull[level] ? this.passNullUp(at) : this.literal(NULL_TEXT, at);
  }

  private passNullUp(at: number): number {
    this.hasErrors = true;
    this.nulledAt = at;
    return NULLED;
  }

  private byte(byte: number, at: number): number {
    if (this.hasRoom(at, 1)) this.arena.bytes[at] = byte;
    return at + 1;
  }

  private copy(start: number, end: number, at: number): number {
    const length = end - start;
    if (!this.hasRoom(at, length)) return at + length;
    if (length > SHORT_COPY) this.arena.bytes.copyWithin(at, start, end);
    else copyWords(this.arena.view, start, at, length);
    return at + length;
  }

  private hasRoom(at: number, length: number): boolean {
    return at + length <= this.arena.capacity || this.grow(at, at + length);
  }

  private grow(at: number, end: number): boolean {
    const size = end - this.arena.usedBytes;
    if (size > this.workLimit.most || end + SLACK > MOST_BYTES) throw new ArenaFull();
    const isMeasured = this.unwrittenEnd > 0 || Math.max(size, at) > UNMEASURED_BYTES;
    if (this.pass === "first" && isMeasured) {
      this.unwrittenEnd = Math.max(this.unwrittenEnd, end);
      return false;
    }
    this.arena.reserve(end, at);
    return true;
  }
}

/** Up to three bytes after the copy are overwritten. */
function copyWords(view: DataView, from: number, to: number, length: number): void {
  for (let done = 0; done < length; done += 4) {
    view.setInt32(to + done, view.getInt32(from + done, true), true);
  }
}
