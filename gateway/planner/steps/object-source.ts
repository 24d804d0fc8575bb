import type { GraphNode } from "../query-graph/graph-node.js";
import type { FetchStep } from "./fetch-step.js";
import type { SelectionSetBuilder } from "./selection-set-builder.js";

export interface FetchedObjects {
  /** Where fields that need no further request are added. */
  readonly selectionSet: SelectionSetBuilder;
  /** The steps that bring the objects. */
  readonly steps: readonly FetchStep[];
}

/**
 * A subgraph that can bring the objects of a merge path. One is always asked. The others are asked
 * too only if a field can be had in no other way, as when the objects have no key.
 */
export class ObjectSource {
  private fetched: FetchedObjects | undefined;

  constructor(
    readonly node: GraphNode,
    /** The round in which the objects would arrive. */
    readonly round: number,
    private readonly ask: () => FetchedObjects,
    /** The `@interfaceObject` object source whose objects this one only identifies. */
    private readonly identifies?: ObjectSource,
  ) {}

  get isFetched(): boolean {
    return this.fetched !== undefined;
  }

  /** Whether using it would fetch the same objects a second time. */
  get isRefetch(): boolean {
    return !this.fetched && (this.identifies?.isRefetch ?? true);
  }

  fetch(): FetchedObjects {
    this.fetched ??= this.ask();
    return this.fetched;
  }
}
