import { remember } from "../../../common/remember.js";
import type { SubgraphSelection } from "../../planner/plan.js";
import type { Fault } from "../memory/faults.js";
import { TYPE } from "../memory/layout.js";
import { Literal } from "../memory/literal.js";
import type { Workspace } from "../workspace.js";
import { ContextValues } from "./context-values.js";
import { coverFields, inheritedFault } from "./cover-fields.js";
import { EntityLot } from "./entity-lot.js";
import type { PreparedFetch, PreparedTarget } from "./prepared-fetch.js";

const COMMA = new Literal(",");
const NO_CONTEXTS: readonly string[] = [];

/**
 * Finds the entities that a fetch is for, and writes their representations after what the arena
 * holds. They last until the next thing is written, which is long enough to make the request's body.
 */
export class Gatherer {
  readonly lots: EntityLot[] = [];
  private at: number;
  /** The lots besides each batch's own: for parts of merged targets, and by context values. */
  private extraLots: Map<string, EntityLot> | undefined;

  constructor(private readonly space: Workspace) {
    this.at = space.arena.usedBytes;
  }

  /** Leaves out any batch that has no entity. */
  gather({ fetch, batches }: PreparedFetch): EntityLot[] {
    const { space } = this;
    for (let index = 0; index < batches.length; index++) {
      const { selection } = fetch.batches[index]!;
      let lot: EntityLot | undefined;
      for (const target of batches[index]!) {
        if (target.contexts.length > 0) {
          this.gatherByContext(target);
          continue;
        }
        const records = space.recordsAt(target.target.mergePath);
        if (records.length === 0) continue;
        lot ??= this.newLot(selection, NO_CONTEXTS, records.length);
        for (const record of records) {
          if (!this.tryToAdd(lot, target, record)) this.salvage(target, record);
        }
      }
    }
    return this.lots.filter(({ count }) => count > 0);
  }

  /** Returns false if one of the record's inputs failed. */
  private tryToAdd(lot: EntityLot, target: PreparedTarget, record: number): boolean {
    const { arena, writer } = this.space;
    const form = target.formFor(arena.table[record + TYPE]!);
    if (!form) return true;
    writer.begin();
    const end = writer.fields(form.template, record, writer.literal(COMMA, this.at));
    if (writer.isTroubled) return false;
    const entity = lot.add(this.at, end);
    if (entity === lot.count) this.at = end;
    // A repeat is dropped, but it took time to write: an eighth of what an answer's bytes take.
    else this.space.allowance.spend((end - this.at) >> 3);
    lot.claim(record, entity, form);
    return true;
  }

  /** One required field that failed must not cost an entity the fields that do not need it. */
  private salvage(target: PreparedTarget, record: number): void {
    const { merged } = target;
    if (merged.length === 0) this.leaveOut(target, record, undefined);
    for (const member of merged) {
      const lot = this.extraLot(member.target.selection, NO_CONTEXTS);
      if (!this.tryToAdd(lot, member, record)) this.leaveOut(member, record, undefined);
    }
  }

  /** An argument has one value for a whole `_entities` field, so each value gets its own. */
  private gatherByContext(target: PreparedTarget): void {
    const values = new ContextValues(this.space, target);
    for (const record of values.records) {
      if (!target.formFor(this.space.arena.table[record + TYPE]!)) continue;
      const found = values.of(record, this.at);
      if (!Array.isArray(found)) this.leaveOut(target, record, found);
      else if (!this.tryToAdd(this.extraLot(target.target.selection, found), target, record)) {
        this.leaveOut(target, record, undefined);
      }
    }
  }

  private leaveOut(target: PreparedTarget, record: number, cause: Fault | undefined): void {
    const { space } = this;
    const { template, reader, order } = target.formFor(space.arena.table[record + TYPE]!)!;
    const finder = space.errorFinder();
    if (!cause) finder.searchFields(template, record);
    coverFields(space.faults, reader, order, record, cause ?? inheritedFault(finder));
  }

  private extraLot(selection: SubgraphSelection, contexts: readonly string[]): EntityLot {
    this.extraLots ??= new Map();
    const key = `${selection.text} [${contexts}]`;
    return remember(this.extraLots, key, () => this.newLot(selection, contexts, 1));
  }

  private newLot(
    selection: SubgraphSelection,
    contexts: readonly string[],
    expected: number,
  ): EntityLot {
    const lot = new EntityLot(this.space.arena, selection, contexts, expected);
    this.lots.push(lot);
    return lot;
  }
}
