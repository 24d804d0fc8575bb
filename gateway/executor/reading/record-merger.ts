import type { Arena } from "../memory/arena.js";
import { ABSENT, INVALID, isSlice, TYPE } from "../memory/layout.js";
import type { WorkLimit } from "../memory/work-limit.js";
import type { FieldReader, ObjectReader } from "./readers.js";

/** What merging one value counts for: about the fewest bytes that it would take in the answer. */
const VALUE_BYTES = 4;

/**
 * Moves what was scanned into the records that it was fetched for. It runs only after a whole
 * response was read, so a broken one leaves nothing behind.
 */
export class RecordMerger {
  constructor(
    private readonly arena: Arena,
    private readonly workLimit: WorkLimit,
    private readonly fetchId: number,
  ) {}

  /** Returns false, and changes nothing, if the subgraph says that the entity has another type. */
  entity(reader: ObjectReader, target: number, source: number): boolean {
    if (reader.needsType && !this.agreeOnType(reader, target, source)) return false;
    const { unshared } = reader.responseShape.mergePath;
    const { fields } = reader;
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index]!;
      const { offset, scanOffset } = field;
      const { table } = this.arena;
      if (table[target + offset] === ABSENT && !(unshared && field.child)) {
        // Equal entities get the same children, so later fetches and the writer meet them once.
        table[target + offset] = table[source + scanOffset]!;
        table[target + offset + 1] = table[source + scanOffset + 1]!;
      } else {
        this.value(field, field.depth, target + offset, source + scanOffset);
      }
    }
    return true;
  }

  private object(reader: ObjectReader, target: number, source: number): boolean {
    const isKnown = reader.responseShape.type.kind === "object";
    if (isKnown && !this.agreeOnType(reader, target, source)) return false;
    return this.entity(reader, target, source);
  }

  /** A target that came from an `@interfaceObject` learns its type here. */
  private agreeOnType({ responseShape }: ObjectReader, target: number, source: number): boolean {
    const { table } = this.arena;
    const ours = table[target + TYPE];
    if (ours === table[source + TYPE]) return true;
    if (responseShape.mergePath.type.possibleTypes.some(({ id }) => id === ours)) return false;
    table[target + TYPE] = table[source + TYPE]!;
    return true;
  }

  /** Two subgraphs gave the same field, or the target needs a copy of its own. A null wins. */
  private value(field: FieldReader, depth: number, target: number, source: number): void {
    const { arena } = this;
    // Each of many equal entities merges the same lists, though the answer may show none of them.
    this.workLimit.spend(VALUE_BYTES);
    const theirs = arena.table[source]!;
    const count = arena.table[source + 1]!;
    if (theirs === ABSENT || arena.table[target]! < 0) return;
    // A slice is all of a value, and has nothing to add to the same value's records.
    const hasSlice = isSlice(arena.table, source);
    if (theirs > 0 && hasSlice && arena.table[target] !== ABSENT) return;
    if (theirs < 0 || !field.child || hasSlice || isSlice(arena.table, target)) {
      arena.set(target, theirs, count);
      return;
    }
    if (arena.table[target] === ABSENT) {
      const room = arena.allocate(depth > 0 ? 2 * count : field.child.size);
      arena.set(target, room, count);
      if (depth === 0) arena.table[room + TYPE] = arena.table[theirs + TYPE]!;
    }
    const ours = arena.table[target]!;
    if (ours === theirs) return;
    const agree =
      depth > 0 ? arena.table[target + 1] === count : this.object(field.child, ours, theirs);
    if (!agree) arena.set(target, INVALID, this.fetchId);
    for (let item = 0; agree && depth > 0 && item < count; item++) {
      this.value(field, depth - 1, ours + 2 * item, theirs + 2 * item);
    }
  }
}
