import type { CompositeType, Subgraph } from "../../supergraph/supergraph.js";
import type { ContextValue, DeferredFragment, MergePath, Representation } from "../plan.js";
import type { SelectionSetBuilder } from "./selection-set-builder.js";

/** What one subgraph is asked about the objects of one merge path. */
export interface FetchStep {
  readonly mergePath: MergePath;
  readonly subgraph: Subgraph;
  readonly selectionSet: SelectionSetBuilder;
  /** By the type of the objects that it is for. None for root fields. */
  readonly representations: Map<CompositeType, Representation> | undefined;
  readonly contexts: readonly ContextValue[];
  /** Each has an earlier round, so steps never wait for each other in a circle. */
  readonly dependencies: Set<FetchStep>;
  readonly round: number;
  readonly deferredFragment: DeferredFragment | undefined;
  /** In a mutation, the index of the root field that it belongs to. */
  readonly mutationIndex: number;
}

/** Collects the steps that a value comes from. */
export class Dependencies {
  readonly steps = new Set<FetchStep>();
  /** The round by which the paths promise the value. */
  round = 0;

  add(steps: Iterable<FetchStep>, round: number): void {
    for (const step of steps) this.steps.add(step);
    this.round = Math.max(this.round, round);
  }
}

/** On whose behalf a selection is planned. */
export interface WalkState {
  /** False for the inputs of a step. */
  readonly isClientField: boolean;
  readonly deferredFragment: DeferredFragment | undefined;
  readonly mutationIndex: number;
  /** The last round at which a value is of use. Each input has an earlier one than its step. */
  readonly deadline: number;
  readonly dependencies: Dependencies;
}
