import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { DeferredFragment, MergePath, Projection, Slot } from "../plan.js";
import type { Dependencies, FetchStep, WalkState } from "./fetch-step.js";
import type { ObjectSource } from "./object-source.js";

/** A value that is fetched already, and that a step may take as its input. */
export interface FetchedField {
  readonly slot: Slot;
  readonly child: Projection | undefined;
  readonly dependencies: Dependencies;
  readonly deferredFragment: DeferredFragment | undefined;
}

/** The merge path above, and the types there whose field leads down. */
export interface ParentPath {
  readonly at: MergePathBuilder;
  readonly slot: Slot;
  readonly types: readonly CompositeType[];
}

/** A merge path while it is being planned. Only `mergePath` outlives the planning. */
export class MergePathBuilder {
  readonly mergePath: MergePath & { slots: Slot[]; unshared: boolean };
  readonly objectSources: ObjectSource[] = [];
  /** The types that fields are planned for. */
  types: readonly CompositeType[] = [];
  readonly steps = new Map<string, FetchStep>();
  private readonly leafSlots = new Map<string, Slot>();
  private readonly fetchedFields = new Map<string, FetchedField[]>();

  constructor(
    type: CompositeType,
    readonly parent: ParentPath | undefined,
  ) {
    this.mergePath = { type, parent: parent?.slot, slots: [], unshared: false };
  }

  /** Types share a leaf's slot. Each of the client's fields has its own, for its errors' paths. */
  slotFor(field: Field, { isClientField, deferredFragment }: WalkState): Slot {
    if (field.selection) return this.addSlot(field, isClientField);
    const key = isClientField
      ? `${field.id} ${deferredFragment?.id}`
      : `${field.name}${field.argumentText}${field.shape.text}`;
    const slot = this.leafSlots.get(key) ?? this.addSlot(field, isClientField);
    this.leafSlots.set(key, slot);
    return slot;
  }

  addFetched(type: CompositeType, field: Field, fetched: FetchedField): void {
    const known = remember(this.fetchedFields, fetchedKey(type, field), () => []);
    if (!known.some((other) => serves(other, fetched.dependencies.round, fetched.deferredFragment)))
      known.push(fetched);
  }

  findFetched(
    type: CompositeType,
    field: Field,
    { deadline, deferredFragment }: WalkState,
  ): FetchedField | undefined {
    return this.fetchedFields
      .get(fetchedKey(type, field))
      ?.find((it) => serves(it, deadline, deferredFragment));
  }

  private addSlot(field: Field, isClientField: boolean): Slot {
    const { mergePath } = this;
    const slot = { mergePath, index: mergePath.slots.length, field, isClientField };
    mergePath.slots.push(slot);
    return slot;
  }
}

function fetchedKey(type: CompositeType, { name, argumentText, selection }: Field): string {
  return `${type.id} ${name}${argumentText} ${selection?.id}`;
}

function serves(
  fetched: FetchedField,
  deadline: number,
  deferredFragment: DeferredFragment | undefined,
): boolean {
  return (
    fetched.dependencies.round <= deadline && isWithin(deferredFragment, fetched.deferredFragment)
  );
}

/** What a deferred fragment fetches may come too late for anything outside of it. */
function isWithin(
  deferredFragment: DeferredFragment | undefined,
  outer: DeferredFragment | undefined,
): boolean {
  return (
    deferredFragment === outer ||
    (deferredFragment !== undefined && isWithin(deferredFragment.parent, outer))
  );
}
