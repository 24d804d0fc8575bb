import { type Memory, UNCOUNTED } from "../../../server/memory/memory-account.js";

/** Words are read and written up to eight bytes at a time, and may overshoot by this much. */
export const SLACK = 8;

/** Two cells that no record has, for a value that is read again at once. */
export const SCRATCH = 1;
const FIRST_CELL = SCRATCH + 2;

/** A table of 512 MB. Only an answer of millions of objects comes near it. */
const MOST_CELLS = 2 ** 27;
/** Offsets have to fit a cell. */
export const MOST_BYTES = 2 ** 31 - 1;
/** Past this size, doubling would waste much of the budget. */
const LARGE_BYTES = 8 * 1024 * 1024;

export class ArenaFull extends Error {}

export interface Lender {
  /** So much of what it lent is no longer its to count. */
  writeOff(bytes: number): void;
}

/** One request's memory: the JSON text that came and goes, and a table that says what is where. */
export class Arena {
  bytes = Buffer.allocUnsafeSlow(16 * 1024);
  view = viewOf(this.bytes);
  /** The offset up to which `bytes` may be written. */
  capacity = this.bytes.length - SLACK;
  table = new Int32Array(1024);
  // Neither starts at zero, which in a cell means that there is no value.
  usedBytes = 1;
  private usedCells = FIRST_CELL;
  private stamps = 0;
  /** Who counts the arena, if `memory` does not. */
  private lender: Lender | undefined;

  constructor(public memory: Memory) {
    memory.take(this.size);
  }

  get size(): number {
    return this.bytes.length + this.table.byteLength;
  }

  lend(lender: Lender, memory: Memory): void {
    this.lender = lender;
    this.memory = memory;
  }

  endLoan(): void {
    this.lender?.writeOff(this.size);
    this.lender = undefined;
  }

  clear(): void {
    this.table.fill(0, 0, this.usedCells);
    this.usedBytes = 1;
    this.usedCells = FIRST_CELL;
    this.stamps = 0;
    this.memory = UNCOUNTED;
  }

  /** The address of so many zeroed cells. It may replace `table`. */
  allocate(cells: number): number {
    const address = this.usedCells;
    this.usedCells += cells;
    if (this.usedCells > this.table.length) this.growTable();
    return address;
  }

  /** Makes room up to `end`, keeping the first `kept` bytes. It may replace `bytes` and `view`. */
  reserve(end: number, kept: number): void {
    if (end <= this.capacity) return;
    if (end + SLACK > MOST_BYTES) throw new ArenaFull();
    const spare = end < LARGE_BYTES ? Math.max(2 * this.bytes.length - end, end >> 2) : end >> 3;
    const size = Math.min(MOST_BYTES, end + spare + SLACK);
    const old = this.bytes;
    this.takeForGrowth(size);
    this.bytes = Buffer.allocUnsafeSlow(size);
    this.view = viewOf(this.bytes);
    this.capacity = size - SLACK;
    old.copy(this.bytes, 0, 0, kept);
    this.memory.give(old.length);
  }

  /** The start of so many bytes that nothing else will be written to. It may replace `bytes`. */
  allocateBytes(length: number): number {
    const start = this.usedBytes;
    const end = start + length;
    // Most of a large response is written again, and growing twice would hold it three times.
    const isLarge = length > LARGE_BYTES && end > this.capacity;
    this.reserve(isLarge ? end + length : end, start);
    this.usedBytes = end;
    return start;
  }

  /** Copies `source` in, with a zero byte after it, at which any scan stops. Returns its start. */
  append(source: Uint8Array): number {
    const start = this.allocateBytes(source.length + 1);
    this.bytes.set(source, start);
    this.bytes[start + source.length] = 0;
    return start;
  }

  /** Where `text` starts, if it is a part of `bytes`. */
  startOf(text: Uint8Array): number | undefined {
    return text.buffer === this.view.buffer ? text.byteOffset : undefined;
  }

  set(address: number, first: number, second: number): void {
    const { table } = this;
    table[address] = first;
    table[address + 1] = second;
  }

  /** A number that no record is stamped with. */
  newStamp(): number {
    return ++this.stamps;
  }

  private growTable(): void {
    if (this.usedCells > MOST_CELLS) throw new ArenaFull();
    const old = this.table;
    const factor = old.byteLength < LARGE_BYTES ? 2 : 1.5;
    const cells = Math.max(Math.ceil(factor * old.length), this.usedCells);
    this.takeForGrowth(cells * old.BYTES_PER_ELEMENT);
    this.table = new Int32Array(cells);
    this.table.set(old);
    this.memory.give(old.byteLength);
  }

  /** An arena that has to grow is its request's own from then on. */
  private takeForGrowth(bytes: number): void {
    const lent = this.lender ? this.size : 0;
    this.endLoan();
    this.memory.take(lent + bytes);
  }
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
