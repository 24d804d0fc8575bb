import type { DeferredFragment } from "../plan.js";
import { type FetchStep, union } from "./fetch-step.js";

/** What the walk over a selection hands down to its fields. */
export interface WalkState {
  readonly deferredFragment: DeferredFragment | undefined;
  readonly mutationIndex: number;
  /** The last round in which a value is of use. An input's is the one before its step's. */
  readonly deadline: number;
  /** Collects the steps that a step's inputs come from. None for the client's own fields. */
  readonly dependencies: Dependencies | undefined;
}

/** The steps that some values come from. */
export class Dependencies {
  steps: readonly FetchStep[] = [];
  /** The round by which their paths promise all of the values. */
  round = 0;

  add(steps: readonly FetchStep[], round: number): void {
    this.steps = union(this.steps, steps);
    if (round > this.round) this.round = round;
  }
}

/** The state for planning inputs, whose steps go into `dependencies`. */
export function forInputs(
  { deferredFragment, mutationIndex }: WalkState,
  deadline: number,
  dependencies: Dependencies,
): WalkState {
  return { deferredFragment, mutationIndex, deadline, dependencies };
}
