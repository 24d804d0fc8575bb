import { randomInt } from "node:crypto";
import type { Arena } from "../memory/arena.js";
import { Rows } from "../memory/rows.js";

// Keys come from users, who must not be able to choose ones that all land in one bucket.
const SEED = randomInt(2 ** 31);
const FIRST_BUCKETS = 8;

const START = 0;
const END = 1;
const HASH = 2;

/** Numbers the distinct texts among slices of an arena's bytes. */
export class DistinctTexts {
  private readonly texts: Rows;
  /** Open addressing, in the arena's table. A bucket holds a text's number, plus one. */
  private buckets = 0;
  private mask = 0;

  /** @param expected How many texts there may be, at least one. More only cost a move. */
  constructor(
    private readonly arena: Arena,
    expected: number,
  ) {
    this.texts = new Rows(arena, 3, expected);
    this.resize(Math.max(FIRST_BUCKETS, 1 << (33 - Math.clz32(expected))));
  }

  /**
   * The number of the text, from zero. A new text gets the next one.
   * @param common How many of its first bytes are not worth hashing, as most texts have the same.
   */
  add(start: number, end: number, common: number): number {
    const { texts, buckets, mask } = this;
    const { view, table } = this.arena;
    const hash = hashOf(view, start + common, end);
    let bucket = hash & mask;
    for (; table[buckets + bucket] !== 0; bucket = (bucket + 1) & mask) {
      const known = table[buckets + bucket]! - 1;
      const row = texts.at(known);
      const from = table[row + START]!;
      const isAlike = table[row + HASH] === hash && table[row + END]! - from === end - start;
      if (isAlike && isSame(view, from, start, end - start)) return known;
    }
    const row = texts.add();
    this.arena.set(row, start, end);
    this.arena.table[row + HASH] = hash;
    this.arena.table[buckets + bucket] = texts.count;
    if (2 * texts.count > mask) this.resize(4 * (mask + 1));
    return texts.count - 1;
  }

  private resize(size: number): void {
    const { texts, arena } = this;
    this.buckets = arena.allocate(size);
    this.mask = size - 1;
    for (let index = 0; index < texts.count; index++) {
      let bucket = arena.table[texts.at(index) + HASH]! & this.mask;
      while (arena.table[this.buckets + bucket] !== 0) bucket = (bucket + 1) & this.mask;
      arena.table[this.buckets + bucket] = index + 1;
    }
  }
}

/* Both read whole words, the last of which overlaps the one before. No text is under four bytes. */

function hashOf(view: DataView, start: number, end: number): number {
  const last = end - 4;
  let hash = SEED;
  for (let at = start; at < last; at += 4) hash = mix(hash, view.getInt32(at, true));
  return Math.imul(mix(hash, view.getInt32(last, true)), 0x85ebca6b) >>> 2;
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function isSame(view: DataView, first: number, second: number, length: number): boolean {
  for (let done = 0; done < length; done += 4) {
    const at = Math.min(done, length - 4);
    if (view.getInt32(first + at, true) !== view.getInt32(second + at, true)) return false;
  }
  return true;
}
