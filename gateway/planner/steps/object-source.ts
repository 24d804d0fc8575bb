import type { GraphNode } from "../query-graph/query-graph.js";
import type { FetchStep, SelectionSetBuilder } from "./fetch-step.js";

export interface FetchedObjects {
  /** Where fields that need no further request are added. */
  readonly selectionSet: SelectionSetBuilder;
  /** The steps that bring the objects. */
  readonly steps: readonly FetchStep[];
}

/**
 * A subgraph that can bring the objects at a merge path: one source of the field above them. The
 * best is always asked. Another is asked too only if a field can be had in no other way, as when
 * the objects have no key.
 */
export class ObjectSource {
  private fetched: FetchedObjects | undefined;

  constructor(
    readonly node: GraphNode,
    /** The round in which the objects would arrive. */
    readonly round: number,
    private readonly addToPlan: () => FetchedObjects,
    /** The `@interfaceObject` source whose objects this one only tells the type of. */
    private readonly identifies?: ObjectSource,
  ) {}

  get isFetched(): boolean {
    return this.fetched !== undefined;
  }

  /** Whether using it would fetch the same objects a second time. */
  get isRefetch(): boolean {
    return !this.fetched && (this.identifies?.isRefetch ?? true);
  }

  /** Makes it part of the plan, unless it is already. */
  fetch(): FetchedObjects {
    this.fetched ??= this.addToPlan();
    return this.fetched;
  }
}
