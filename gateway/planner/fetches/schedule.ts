import { remember } from "../../../common/remember.js";
import type { Step } from "../steps/step.js";

/** The steps of one request. */
export interface Group {
  readonly steps: [Step, ...Step[]];
  readonly round: number;
}

/** Packs steps into requests, in an order in which each comes after those that it needs. */
export function schedule(steps: readonly Step[]): Group[] {
  const dependents = new Map<Step, Step[]>();
  for (const step of steps) {
    for (const needed of step.needs) remember(dependents, needed, () => []).push(step);
  }
  const groups = [...joinRoots(steps, dependents), ...joinEntities(steps, dependents)];
  return groups.sort((a, b) => a.steps[0].stage - b.steps[0].stage || a.round - b.round);
}

type Dependents = ReadonlyMap<Step, readonly Step[]>;

/**
 * A subgraph runs a mutation's fields in order, so neighbours can share a request, as long as
 * nothing has to be read in between.
 */
function joinRoots(steps: readonly Step[], dependents: Dependents): Group[] {
  const groups: Group[] = [];
  const roots = steps.filter((step) => !step.representations).sort((a, b) => a.stage - b.stage);
  for (const step of roots) {
    const group = groups.at(-1);
    const last = group?.steps.at(-1);
    const follows =
      last?.stage === step.stage - 1 &&
      last.mergePath === step.mergePath &&
      last.subgraph === step.subgraph &&
      !dependents.has(last);
    if (follows) group?.steps.push(step);
    else groups.push({ steps: [step], round: step.round });
  }
  return groups;
}

/** Steps of one round share a request, which joins a later one if that holds nothing up. */
function joinEntities(steps: readonly Step[], dependents: Dependents): Group[] {
  const byRound = new Map<string, Group>();
  for (const step of steps) {
    if (!step.representations) continue;
    const key = `${step.round} ${laneOf(step)}`;
    const group = byRound.get(key);
    if (group) group.steps.push(step);
    else byRound.set(key, { steps: [step], round: step.round });
  }

  const lanes = new Map<string, Group[]>();
  const rounds = new Map<Step, number>();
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
function laneOf({ stage, deferredFragment, subgraph }: Step): string {
  return `${stage} ${deferredFragment?.id} ${subgraph.name}`;
}
