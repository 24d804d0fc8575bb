import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { CompositeType, FieldSource } from "../../supergraph/supergraph.js";
import type { MergePath, Slot } from "../plan.js";

/** One field that a subgraph is asked for. */
export interface SubgraphField {
  readonly field: Field;
  readonly source: FieldSource;
  readonly slot: Slot;
  readonly child: SelectionSetBuilder | undefined;
}

/** A selection set of a subgraph's operation, while it is being put together. */
export class SelectionSetBuilder {
  /** By the type that has them in the subgraph. Two object sources may each pick one slot, with a selection. */
  readonly fields = new Map<CompositeType, Map<Slot | SelectionSetBuilder, SubgraphField>>();
  /** How many picks have it as their selection. */
  uses = 0;

  constructor(
    readonly mergePath: MergePath,
    readonly type: CompositeType,
    /** Set when the subgraph has to say which of these the object is. */
    public possibleTypes: readonly CompositeType[] | undefined,
  ) {}

  add(pick: SubgraphField): void {
    const fields = remember(this.fields, pick.source.owner, () => new Map());
    const identity = pick.child ?? pick.slot;
    if (fields.has(identity)) return;
    fields.set(identity, pick);
    if (pick.child) pick.child.uses++;
  }
}
