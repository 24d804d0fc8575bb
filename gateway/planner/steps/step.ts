import type { CompositeType, Subgraph } from "../../supergraph/supergraph.js";
import type { ContextValue, DeferredFragment, MergePath, Representation } from "../plan.js";
import type { Draft } from "./draft.js";

/** What one subgraph is asked about the objects of one merge path. */
export interface Step {
  readonly mergePath: MergePath;
  readonly subgraph: Subgraph;
  readonly draft: Draft;
  /** By the type of the objects that it is for. None for root fields. */
  readonly representations: Map<CompositeType, Representation> | undefined;
  readonly contexts: readonly ContextValue[];
  /** Each has an earlier round, so steps never wait for each other in a circle. */
  readonly needs: Set<Step>;
  readonly round: number;
  readonly deferredFragment: DeferredFragment | undefined;
  /** In a mutation, the index of the root field that it belongs to. */
  readonly stage: number;
}

/** Collects the steps that a value comes from. */
export class Needs {
  readonly steps = new Set<Step>();
  /** The round by which the routes promise the value. */
  level = 0;

  add(steps: Iterable<Step>, level: number): void {
    for (const step of steps) this.steps.add(step);
    this.level = Math.max(this.level, level);
  }
}

/** On whose behalf a selection is planned. */
export interface Purpose {
  /** False for the inputs of a step. */
  readonly isClientField: boolean;
  readonly deferredFragment: DeferredFragment | undefined;
  readonly stage: number;
  /** The last level at which a value is of use. Each input has an earlier one than its step. */
  readonly deadline: number;
  readonly needs: Needs;
}
