import type { SubgraphSelection } from "../../planner/plan.js";
import type { Arena } from "../memory/arena.js";
import { Rows } from "../memory/rows.js";
import type { FieldReader, ObjectReader } from "../reading/readers.js";

/** How the records of one merge path and type want an entity read. */
export interface Wanted {
  readonly reader: ObjectReader;
  /** The fields that are due. */
  readonly order: readonly FieldReader[];
}

/*
 * A claim is one entity, as the records of one merge path want it: each path lays its records out
 * in its own way. It is four cells of the arena's table.
 */

/** The entity's index in its lot. */
export const ENTITY = 0;
/** The address of another merge path's claim to the same entity, or zero. */
export const NEXT = 1;
/** The record that the entity was scanned into, or why there is none. */
export const SCANNED = 2;
/** An index in the lot's `wants`. */
const WANTED = 3;
const CLAIM_SIZE = 4;

/** What one `_entities` field of a request is asked for. A request for root fields has one too. */
export class Lot {
  /** What the answer had in the entities' place: a list of so many, or none. */
  received: number | "absent" | "null" | "other" = "absent";
  /** Each record that waits for an entity, and its claim. */
  private readonly waiting: Rows;
  /** By the index of an entity, the newest of its claims. */
  private readonly entities: Rows;
  private readonly wants: Wanted[] = [];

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

  claimAt(index: number): number {
    return this.arena.table[this.waiting.at(index) + 1]!;
  }

  newestClaim(entity: number): number {
    return this.arena.table[this.entities.at(entity)]!;
  }

  wantedBy(claim: number): Wanted {
    return this.wants[this.arena.table[claim + WANTED]!]!;
  }

  /** @param entity The index of a known entity, or `count` for a new one. */
  claim(record: number, entity: number, wanted: Wanted): void {
    if (entity === this.count) this.entities.add();
    // Merge paths are gathered one after the other, so only the newest claim can be this one's.
    let claim = this.newestClaim(entity);
    if (claim === 0 || this.wantedBy(claim).reader !== wanted.reader) {
      claim = this.addClaim(entity, wanted, claim);
    }
    this.arena.set(this.waiting.add(), record, claim);
  }

  private addClaim(entity: number, wanted: Wanted, next: number): number {
    const { arena, wants } = this;
    if (wants.at(-1) !== wanted) wants.push(wanted);
    const claim = arena.allocate(CLAIM_SIZE);
    const { table } = arena;
    table[claim + ENTITY] = entity;
    table[claim + NEXT] = next;
    table[claim + WANTED] = wants.length - 1;
    table[this.entities.at(entity)] = claim;
    return claim;
  }
}
