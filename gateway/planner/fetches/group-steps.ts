import { remember } from "../../../common/remember.js";
import type { FetchStep } from "../steps/fetch-step.js";

/** The steps of one request. */
export interface FetchGroup {
  readonly steps: [FetchStep, ...FetchStep[]];
  readonly round: number;
}

/** Packs steps into requests, in an order in which each comes after those that it needs. */
export function groupSteps(steps: readonly FetchStep[]): FetchGroup[] {
  const dependents = new Map<FetchStep, FetchStep[]>();
  for (const step of steps) {
    for (const needed of step.dependencies) remember(dependents, needed, () => []).push(step);
  }
  const groups = [...joinRoots(steps, dependents), ...joinEntities(steps, dependents)];
  return groups.sort(
    (a, b) => a.steps[0].mutationIndex - b.steps[0].mutationIndex || a.round - b.round,
  );
}

type Dependents = ReadonlyMap<FetchStep, readonly FetchStep[]>;

/**
 * A subgraph runs a mutation's fields in order, so neighbours can share a request, as long as
 * nothing has to be read in between.
 */
function joinRoots(steps: readonly FetchStep[], dependents: Dependents): FetchGroup[] {
  const groups: FetchGroup[] = [];
  const roots = steps
    .filter((step) => !step.representations)
    .sort((a, b) => a.mutationIndex - b.mutationIndex);
  for (const step of roots) {
    const group = groups.at(-1);
    const last = group?.steps.at(-1);
    const follows =
      last?.mutationIndex === step.mutationIndex - 1 &&
      last.mergePath === step.mergePath &&
      last.subgraph === step.subgraph &&
      !dependents.has(last);
    if (follows) group?.steps.push(step);
    else groups.push({ steps: [step], round: step.round });
  }
  return groups;
}

/** Steps of one round share a request, which joins a later one if that holds nothing up. */
function joinEntities(steps: readonly FetchStep[], dependents: Dependents): FetchGroup[] {
  const byRound = new Map<string, FetchGroup>();
  for (const step of steps) {
    if (!step.representations) continue;
    const key = `${step.round} ${laneOf(step)}`;
    const group = byRound.get(key);
    if (group) group.steps.push(step);
    else byRound.set(key, { steps: [step], round: step.round });
  }

  const lanes = new Map<string, FetchGroup[]>();
  const rounds = new Map<FetchStep, number>();
  for (const group of [...byRound.values()].sort((a, b) => b.round - a.round)) {
    const waiting = group.steps.flatMap((step) => dependents.get(step) ?? []);
    const lane = remember(lanes, laneOf(group.steps[0]), () => []);
    const later = lane.findLast(({ round }) =>
      waiting.every((step) => (rounds.get(step) ?? step.round) > round),
    );
    if (later) later.steps.unshift(...group.steps);
    else lane.push(group);
    for (const step of group.steps) rounds.set(step, (later ?? group).round);
  }
  return [...lanes.values()].flat();
}

/** Only steps of one lane may share a request. */
function laneOf({ mutationIndex, deferredFragment, subgraph }: FetchStep): string {
  return `${mutationIndex} ${deferredFragment?.id} ${subgraph.name}`;
}
