import type { SubgraphSelection } from "../../planner/plan.js";
import type { Arena } from "../memory/arena.js";
import { Rows } from "../memory/rows.js";
import type { FieldReader, ObjectReader } from "../reading/readers.js";

/** How the records of one merge path and type want an entity read. */
export interface EntityReader {
  readonly reader: ObjectReader;
  /** The fields that are due. */
  readonly order: readonly FieldReader[];
}

/*
 * A result is one entity, as the records of one merge path want it: each path lays its records out
 * in its own way. It is four cells of the arena's table.
 */

/** The entity's index in its list. */
export const ENTITY = 0;
/** The address of another merge path's result for the same entity, or zero. */
export const NEXT = 1;
/** The record that the entity was scanned into, or why there is none. */
export const SCANNED = 2;
/** An index in the list's `readers`. */
const READER = 3;
const RESULT_SIZE = 4;

/** What one `_entities` field of a request is asked for. A request for root fields has one too. */
export class EntityList {
  /** What the answer had in the entities' place: a list of so many, or none. */
  received: number | "absent" | "null" | "other" = "absent";
  /** Each record that waits for an entity, and its result. */
  private readonly waiting: Rows;
  /** By the index of an entity, the newest of its results. */
  private readonly entities: Rows;
  private readonly readers: EntityReader[] = [];

  /** @param expected How many records may wait, at least one. */
  constructor(
    private readonly arena: Arena,
    readonly selection: SubgraphSelection,
    expected: number,
  ) {
    this.waiting = new Rows(arena, 2, expected);
    this.entities = new Rows(arena, 1, expected);
  }

  /** How many entities are due. */
  get count(): number {
    return this.entities.count;
  }

  /** How many records wait for them. */
  get waitingCount(): number {
    return this.waiting.count;
  }

  recordAt(index: number): number {
    return this.arena.table[this.waiting.at(index)]!;
  }

  resultAt(index: number): number {
    return this.arena.table[this.waiting.at(index) + 1]!;
  }

  newestResult(entity: number): number {
    return this.arena.table[this.entities.at(entity)]!;
  }

  readerOf(result: number): EntityReader {
    return this.readers[this.arena.table[result + READER]!]!;
  }

  /** @param entity The index of a known entity, or `count` for a new one. */
  addTarget(record: number, entity: number, entityReader: EntityReader): void {
    if (entity === this.count) this.entities.add();
    // Merge paths are collected one after the other, so only the newest result can be this one's.
    let result = this.newestResult(entity);
    if (result === 0 || this.readerOf(result).reader !== entityReader.reader) {
      result = this.addResult(entity, entityReader, result);
    }
    this.arena.set(this.waiting.add(), record, result);
  }

  private addResult(entity: number, entityReader: EntityReader, next: number): number {
    const { arena, readers } = this;
    if (readers.at(-1) !== entityReader) readers.push(entityReader);
    const result = arena.allocate(RESULT_SIZE);
    const { table } = arena;
    table[result + ENTITY] = entity;
    table[result + NEXT] = next;
    table[result + READER] = readers.length - 1;
    table[this.entities.at(entity)] = result;
    return result;
  }
}
