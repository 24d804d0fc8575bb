/*
 * An arena's table holds records. A record is a header and then two cells for each slot:
 *
 *   a leaf       the start and the end of its JSON text in the arena's bytes
 *   an object    the address of its record
 *   a list       the address of its items, two cells each, and their count
 *   a slice      the start and the negated end of an object's or a list's text, which passes through
 *
 * A first cell of zero or less says that there is no value, and why.
 */

/** Nothing has been put there. */
export const ABSENT = 0;
export const NULL = -1;
/** A value that does not fit its type. The second cell has the id of the fetch that brought it. */
export const INVALID = -2;
/** A field that a subgraph left out. The second cell is as for `INVALID`. */
export const MISSING = -3;

/** The id of the object's type, or of its interface while the type is unknown. */
export const TYPE = 0;
/** The last pass that visited the record, so that one shared by many parents is handled once. */
export const STAMP = 1;
/** Where that pass wrote the object, if it was a writer's. */
export const WRITTEN_START = 2;
export const WRITTEN_END = 3;
const HEADER = 4;

/** For an address that has a value. */
export function isSlice(table: Int32Array, address: number): boolean {
  return table[address + 1]! < 0;
}

export function offsetOf(slot: number): number {
  return HEADER + 2 * slot;
}

export function recordSize(slots: number): number {
  return HEADER + 2 * slots;
}
