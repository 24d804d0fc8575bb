import type { Field, Selection } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { DeferredFragment, MergePath, Projection, Slot } from "../plan.js";
import type { FetchStep } from "./fetch-step.js";
import type { ObjectSource } from "./object-source.js";
import type { WalkState } from "./walk-state.js";

/** A selection to plan at a merge path, from some of its object sources and for some of its types. */
export interface SelectionTask {
  readonly at: MergePathBuilder;
  readonly objectSources: readonly ObjectSource[];
  readonly types: readonly CompositeType[];
  readonly selection: Selection;
}

/** A value that the plan fetches already, and that a later step may take as its input. */
export interface FetchedField {
  readonly slot: Slot;
  readonly child: Projection | undefined;
  readonly steps: readonly FetchStep[];
  readonly round: number;
  readonly deferredFragment: DeferredFragment | undefined;
}

/** A merge path while it is being planned. Only `mergePath` outlives the planning. */
export class MergePathBuilder {
  readonly mergePath: MergePath & { slots: Slot[]; unshared: boolean };
  readonly objectSources: ObjectSource[] = [];
  /** The types that fields are planned for. */
  types: readonly CompositeType[] = [];
  /** By what two fields must have in common to share one. */
  steps: Map<string, FetchStep> | undefined;
  private inputSlots: readonly Slot[] = [];
  private fetchedFields: Map<CompositeType, Map<string, FetchedField[]>> | undefined;

  constructor(
    type: CompositeType,
    slot: Slot | undefined,
    readonly parent: MergePathBuilder | undefined,
    /** The types at the parent whose field leads here. */
    readonly parentTypes: readonly CompositeType[],
  ) {
    this.mergePath = { type, parent: slot, slots: [], unshared: false };
  }

  addSlot(field: Field, isClientField: boolean): Slot {
    const { mergePath } = this;
    const slot = { mergePath, index: mergePath.slots.length, field, isClientField };
    mergePath.slots.push(slot);
    return slot;
  }

  /** Equal leaves among the inputs of steps share a slot. */
  inputSlot(leaf: Field): Slot {
    for (const slot of this.inputSlots) {
      const { name, argumentText, shape } = slot.field;
      if (name === leaf.name && argumentText === leaf.argumentText && shape === leaf.shape) {
        return slot;
      }
    }
    const slot = this.addSlot(leaf, false);
    this.inputSlots = this.inputSlots.concat(slot);
    return slot;
  }

  addFetched(type: CompositeType, field: Field, fetched: FetchedField): void {
    this.fetchedFields ??= new Map();
    let byKey = this.fetchedFields.get(type);
    if (!byKey) {
      byKey = new Map();
      this.fetchedFields.set(type, byKey);
    }
    const key = keyOf(field);
    const known = byKey.get(key);
    if (!known) byKey.set(key, [fetched]);
    else if (!firstInTime(known, fetched.round, fetched.deferredFragment)) known.push(fetched);
  }

  findFetched(type: CompositeType, field: Field, state: WalkState): FetchedField | undefined {
    const known = this.fetchedFields?.get(type)?.get(keyOf(field));
    return known && firstInTime(known, state.deadline, state.deferredFragment);
  }
}

function keyOf({ name, argumentText, selection }: Field): string {
  return selection ? `${name}${argumentText} ${selection.id}` : name + argumentText;
}

/** What a deferred fragment fetches may come too late for anything outside of it. */
function firstInTime(
  known: readonly FetchedField[],
  deadline: number,
  fragment: DeferredFragment | undefined,
): FetchedField | undefined {
  return known.find((it) => it.round <= deadline && isWithin(fragment, it.deferredFragment));
}

function isWithin(
  inner: DeferredFragment | undefined,
  outer: DeferredFragment | undefined,
): boolean {
  return inner === outer || (inner !== undefined && isWithin(inner.parent, outer));
}
