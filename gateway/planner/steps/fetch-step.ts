import type { Field } from "../../operation/selection.js";
import type { CompositeType, FieldSource, Subgraph } from "../../supergraph/supergraph.js";
import type { ContextValue, DeferredFragment, MergePath, Representation, Slot } from "../plan.js";

/** What one subgraph is asked about the objects at one merge path. */
export interface FetchStep {
  readonly mergePath: MergePath;
  readonly subgraph: Subgraph;
  readonly selectionSet: SelectionSetBuilder;
  /** By the type of the objects that it is for. None for root fields. */
  readonly representations: Map<CompositeType, Representation> | undefined;
  readonly contexts: readonly ContextValue[];
  /** Each has an earlier round, so steps never wait for each other in a circle. */
  dependencies: readonly FetchStep[];
  readonly round: number;
  readonly deferredFragment: DeferredFragment | undefined;
  /** In a mutation, the index of the root field that it belongs to. */
  readonly mutationIndex: number;
}

/** Most steps depend on just what their objects do, so the same list is handed on where it can be. */
export function union(a: readonly FetchStep[], b: readonly FetchStep[]): readonly FetchStep[] {
  if (a.length === 0 || a === b) return b;
  const isNew = (step: FetchStep): boolean => !a.includes(step);
  return b.some(isNew) ? a.concat(b.filter(isNew)) : a;
}

/** One field that a subgraph is asked for. */
export interface SubgraphField {
  readonly field: Field;
  readonly source: FieldSource;
  readonly slot: Slot;
  readonly child: SelectionSetBuilder | undefined;
}

/** A selection set of a subgraph's operation, while it is being put together. */
export class SelectionSetBuilder {
  /** By the type that has them in the subgraph. One slot may be there several times. */
  readonly fields = new Map<CompositeType, SubgraphField[]>();
  /** How many fields have it as their selection. */
  uses = 0;

  constructor(
    readonly mergePath: MergePath,
    readonly type: CompositeType,
    /** Set when the subgraph has to say which of these the object is. */
    public possibleTypes: readonly CompositeType[] | undefined,
  ) {}

  add(field: SubgraphField): void {
    const fields = this.fields.get(field.source.owner);
    const last = fields?.at(-1);
    // The types that one `@interfaceObject` stands for each add the same field.
    if (last?.slot === field.slot && last.child === field.child) return;
    if (fields) fields.push(field);
    else this.fields.set(field.source.owner, [field]);
    if (field.child) field.child.uses++;
  }
}
