import type { MergePath } from "../../planner/plan.js";
import type { Arena } from "./arena.js";
import { offsetOf, STAMP } from "./layout.js";

/** The records at a merge path, each once. Notes each one's parent in `parents`, if given. */
export function findRecords(
  arena: Arena,
  root: number,
  { parent: slot }: MergePath,
  parents?: Map<number, number>,
): number[] {
  if (!slot) return [root];
  const holders = findRecords(arena, root, slot.mergePath, parents);
  const { table } = arena;
  const stamp = arena.newStamp();
  const offset = offsetOf(slot.index);
  const depth = slot.field.shape.nonNull.length - 1;
  const records: number[] = [];
  for (const holder of holders) {
    const before = records.length;
    collect(table, holder + offset, depth, stamp, records);
    if (parents) for (const record of records.slice(before)) parents.set(record, holder);
  }
  return records;
}

/** Returns false at a record that was met before: equal entities share a list whole. */
function collect(
  table: Int32Array,
  address: number,
  depth: number,
  stamp: number,
  records: number[],
): boolean {
  const value = table[address]!;
  if (value <= 0) return true;
  if (depth > 0) {
    const end = value + 2 * table[address + 1]!;
    for (let item = value; item < end; item += 2) {
      if (!collect(table, item, depth - 1, stamp, records)) return false;
    }
    return true;
  }
  if (table[value + STAMP] === stamp) return false;
  table[value + STAMP] = stamp;
  records.push(value);
  return true;
}
