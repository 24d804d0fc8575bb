import { sortSmall } from "../sort-small.js";
import type { FetchStep } from "../steps/fetch-step.js";

/** The steps of one request. */
export interface FetchGroup {
  steps: [FetchStep, ...FetchStep[]];
  readonly round: number;
}

/** For a step that others depend on, the earliest round in which one of those runs. */
type NeededIn = Map<FetchStep, number>;

/** Packs steps into requests, in an order in which each comes after those that it depends on. */
export function groupSteps(steps: readonly FetchStep[]): FetchGroup[] {
  const neededIn: NeededIn = new Map();
  for (const step of steps) if (!step.representations) noteNeeds(neededIn, step, step.round);
  const groups = groupEntitySteps(
    steps.filter((step) => step.representations),
    neededIn,
  );
  const roots = groupRootSteps(
    steps.filter((step) => !step.representations),
    neededIn,
  );
  return sortSmall(
    roots.concat(groups),
    (a, b) => a.steps[0].mutationIndex - b.steps[0].mutationIndex || a.round - b.round,
  );
}

/**
 * A subgraph runs a mutation's fields in order, so neighbours can share a request, as long as
 * nothing has to be read in between.
 */
function groupRootSteps(steps: FetchStep[], neededIn: NeededIn): FetchGroup[] {
  const groups: FetchGroup[] = [];
  for (const step of sortSmall(steps, (a, b) => a.mutationIndex - b.mutationIndex)) {
    const group = groups.at(-1);
    const last = group?.steps.at(-1);
    const follows =
      last?.mutationIndex === step.mutationIndex - 1 &&
      last.mergePath === step.mergePath &&
      last.subgraph === step.subgraph &&
      !neededIn.has(last);
    if (follows) group?.steps.push(step);
    else groups.push({ steps: [step], round: step.round });
  }
  return groups;
}

/** Steps of one round share a request, which joins a later one if that delays no dependent. */
function groupEntitySteps(steps: readonly FetchStep[], neededIn: NeededIn): FetchGroup[] {
  const kept = new Map<Destination, FetchGroup[]>();
  const latestFirst = sortSmall(groupByRound(steps), (a, b) => b.round - a.round);
  for (const group of latestFirst) {
    let firstNeeded = Number.POSITIVE_INFINITY;
    for (const step of group.steps) {
      firstNeeded = Math.min(firstNeeded, neededIn.get(step) ?? firstNeeded);
    }
    const destination = destinationOf(group.steps[0]);
    const others = kept.get(destination);
    const later = others?.findLast(({ round }) => round < firstNeeded);
    for (const step of group.steps) noteNeeds(neededIn, step, (later ?? group).round);
    if (later) later.steps = [...group.steps, ...later.steps];
    else if (others) others.push(group);
    else kept.set(destination, [group]);
  }
  const groups: FetchGroup[] = [];
  for (const ofDestination of kept.values()) for (const group of ofDestination) groups.push(group);
  return groups;
}

function noteNeeds(neededIn: NeededIn, { dependencies }: FetchStep, round: number): void {
  for (const step of dependencies) neededIn.set(step, Math.min(round, neededIn.get(step) ?? round));
}

function groupByRound(steps: readonly FetchStep[]): FetchGroup[] {
  const groups: FetchGroup[] = [];
  const byDestination = new Map<Destination, FetchGroup[]>();
  for (const step of steps) {
    const destination = destinationOf(step);
    const byRound = byDestination.get(destination) ?? [];
    const known = byRound[step.round];
    if (known) known.steps.push(step);
    else {
      const group: FetchGroup = { steps: [step], round: step.round };
      byRound[step.round] = group;
      byDestination.set(destination, byRound);
      groups.push(group);
    }
  }
  return groups;
}

/** A subgraph, for one payload and one root field of a mutation. Only such steps may be grouped. */
type Destination = string | number;

function destinationOf({ subgraph, deferredFragment, mutationIndex }: FetchStep): Destination {
  if (!deferredFragment && mutationIndex === 0) return subgraph.id;
  return `${subgraph.id} ${deferredFragment?.id} ${mutationIndex}`;
}
