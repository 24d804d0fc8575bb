import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { DeferredFragment, MergePath, Projection, Slot } from "../plan.js";
import type { Origin } from "./origin.js";
import type { Needs, Purpose, Step } from "./step.js";

/** A value that is fetched already, and that a step may take as its input. */
export interface Supply {
  readonly slot: Slot;
  readonly child: Projection | undefined;
  readonly needs: Needs;
  readonly deferredFragment: DeferredFragment | undefined;
}

/** The place above, and the types there whose field leads down. */
export interface Above {
  readonly place: Place;
  readonly slot: Slot;
  readonly types: readonly CompositeType[];
}

/** A merge path while it is being planned. Only `mergePath` outlives the planning. */
export class Place {
  readonly mergePath: MergePath & { slots: Slot[]; unshared: boolean };
  readonly origins: Origin[] = [];
  /** The types that fields are planned for. */
  types: readonly CompositeType[] = [];
  readonly steps = new Map<string, Step>();
  private readonly leafSlots = new Map<string, Slot>();
  private readonly supplies = new Map<string, Supply[]>();

  constructor(
    type: CompositeType,
    readonly above: Above | undefined,
  ) {
    this.mergePath = { type, parent: above?.slot, slots: [], unshared: false };
  }

  /** Types share a leaf's slot. Each of the client's fields has its own, for its errors' paths. */
  slotFor(field: Field, { isClientField, deferredFragment }: Purpose): Slot {
    if (field.selection) return this.addSlot(field, isClientField);
    const key = isClientField
      ? `${field.id} ${deferredFragment?.id}`
      : `${field.name}${field.argumentText}${field.shape.text}`;
    const slot = this.leafSlots.get(key) ?? this.addSlot(field, isClientField);
    this.leafSlots.set(key, slot);
    return slot;
  }

  offer(type: CompositeType, field: Field, supply: Supply): void {
    const known = remember(this.supplies, supplyKey(type, field), () => []);
    if (!known.some((other) => serves(other, supply.needs.level, supply.deferredFragment)))
      known.push(supply);
  }

  supplyOf(
    type: CompositeType,
    field: Field,
    { deadline, deferredFragment }: Purpose,
  ): Supply | undefined {
    return this.supplies
      .get(supplyKey(type, field))
      ?.find((it) => serves(it, deadline, deferredFragment));
  }

  private addSlot(field: Field, isClientField: boolean): Slot {
    const { mergePath } = this;
    const slot = { mergePath, index: mergePath.slots.length, field, isClientField };
    mergePath.slots.push(slot);
    return slot;
  }
}

function supplyKey(type: CompositeType, { name, argumentText, selection }: Field): string {
  return `${type.id} ${name}${argumentText} ${selection?.id}`;
}

function serves(
  supply: Supply,
  deadline: number,
  deferredFragment: DeferredFragment | undefined,
): boolean {
  return supply.needs.level <= deadline && isWithin(deferredFragment, supply.deferredFragment);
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
