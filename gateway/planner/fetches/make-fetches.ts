import type { WorkBudget } from "../../../server/document/work-budget.js";
import type { Batch, Fetch, FetchTarget } from "../plan.js";
import { sortSmall } from "../sort-small.js";
import type { FetchStep } from "../steps/fetch-step.js";
import { groupSteps } from "./group-steps.js";
import { makeTargets } from "./make-targets.js";
import { SelectionPrinter } from "./selection-printer.js";

/** Making a request takes about as long as so many steps of planning. */
const REQUEST_WORK = 500;

/**
 * Pass 3: groups steps into fetches, and prints them.
 *
 * In: steps, each with its subgraph and the steps that it depends on. Out: fetches, each with its
 * selections as text, the fetches that it waits for, and the shape of its response.
 * The entity steps of one subgraph and round form a group. From the last round back, a group joins
 * a later one to the same subgraph if that delays nothing that depends on it. Within a group, the
 * steps at one merge path become one target, and targets with the same text share one `_entities`.
 */
export function makeFetches(steps: readonly FetchStep[], budget: WorkBudget): Fetch[] {
  const fetchOf = new Map<FetchStep, number>();
  /** The fetches since a mutation's last root field began, which the next one waits for. */
  let running: number[] = [];
  const groups = groupSteps(steps);
  budget.check(REQUEST_WORK * groups.length);
  return groups.map((group, id): Fetch => {
    const [first] = group.steps;
    const { subgraph, deferredFragment } = first;
    const kind = (first.representations ? undefined : first.selectionSet.type.rootOf) ?? "query";
    const isMutationField = kind === "mutation" && !first.mergePath.parent;
    const after = isMutationField ? running : dependenciesOf(group.steps, fetchOf);
    const batches = makeBatches(makeTargets(group.steps, new SelectionPrinter(subgraph, budget)));
    for (const step of group.steps) fetchOf.set(step, id);
    if (isMutationField) running = [];
    if (!deferredFragment) running.push(id);
    const fieldsBefore = isMutationField ? first.mutationIndex : 0;
    return { id, subgraph, kind, after, deferredFragment, fieldsBefore, batches };
  });
}

function dependenciesOf(
  steps: readonly FetchStep[],
  fetchOf: ReadonlyMap<FetchStep, number>,
): number[] {
  const ids: number[] = [];
  for (const { dependencies } of steps) {
    for (const step of dependencies) {
      const id = fetchOf.get(step);
      if (id !== undefined && !ids.includes(id)) ids.push(id);
    }
  }
  return sortSmall(ids, (a, b) => a - b);
}

function makeBatches(targets: FetchTarget[]): Batch[] {
  const [first] = targets;
  if (first && targets.length === 1) return [{ selection: first.selection, targets }];
  const batches = new Map<string, Batch & { targets: FetchTarget[] }>();
  for (const target of targets) {
    const { selection } = target;
    const batch = batches.get(selection.text);
    if (batch) batch.targets.push(target);
    else batches.set(selection.text, { selection, targets: [target] });
  }
  return [...batches.values()];
}
