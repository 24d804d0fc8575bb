import type { SubgraphSelection } from "../../planner/plan.js";
import type { Arena } from "../memory/arena.js";
import { DistinctTexts } from "./distinct-texts.js";
import { EntityList } from "./entity-list.js";

/** A list whose representations are being collected in the arena, each with a comma before it. */
export class RepresentationList extends EntityList {
  /** The start and the end of each unbroken run of its representations. */
  readonly runs: number[] = [];
  private readonly distinct: DistinctTexts;

  /** @param contexts The JSON of its `@fromContext` arguments. */
  constructor(
    arena: Arena,
    selection: SubgraphSelection,
    readonly contexts: readonly string[],
    expected: number,
  ) {
    super(arena, selection, expected);
    this.distinct = new DistinctTexts(arena, expected);
  }

  /** The index of the entity with this representation. A new one has to be given a target next. */
  add(start: number, end: number, common: number): number {
    const entity = this.distinct.add(start, end, common);
    if (entity < this.count) return entity;
    const { runs } = this;
    if (runs.length > 0 && runs[runs.length - 1] === start) runs[runs.length - 1] = end;
    else runs.push(start, end);
    return entity;
  }
}
