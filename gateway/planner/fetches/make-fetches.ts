import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import type { Batch, Fetch, FetchTarget } from "../plan.js";
import type { FetchStep } from "../steps/fetch-step.js";
import { groupSteps } from "./group-steps.js";
import { makeTargets } from "./make-targets.js";
import { SelectionPrinter } from "./selection-printer.js";

/** Making a request takes about as long as so many steps of planning. */
const REQUEST_WORK = 500;

export function makeFetches(steps: readonly FetchStep[], budget: WorkBudget): Fetch[] {
  const fetches: Fetch[] = [];
  const fetchOf = new Map<FetchStep, number>();
  /** The fetches since a mutation's last root field began, which the next one waits for. */
  let running: number[] = [];
  const groups = groupSteps(steps);
  budget.check(REQUEST_WORK * groups.length);
  for (const group of groups) {
    const { subgraph, deferredFragment, mutationIndex, mergePath, selectionSet, representations } =
      group.steps[0];
    const id = fetches.length;
    const kind = (representations ? undefined : selectionSet.type.rootOf) ?? "query";
    const isMutationField = kind === "mutation" && !mergePath.parent;
    const needed = group.steps.flatMap(({ dependencies }) => [...dependencies]);
    const after = isMutationField ? running : needed.flatMap((step) => fetchOf.get(step) ?? []);
    const targets = makeTargets(group.steps, new SelectionPrinter(subgraph, budget));
    fetches.push({
      id,
      subgraph,
      kind,
      after: [...new Set(after)].sort((a, b) => a - b),
      deferredFragment,
      fieldsBefore: isMutationField ? mutationIndex : 0,
      batches: makeBatches(targets),
    });
    for (const step of group.steps) fetchOf.set(step, id);
    if (isMutationField) running = [];
    if (!deferredFragment) running.push(id);
  }
  return fetches;
}

function makeBatches(targets: readonly FetchTarget[]): Batch[] {
  const batches = new Map<string, Batch & { targets: FetchTarget[] }>();
  for (const target of targets) {
    const { selection } = target;
    remember(batches, selection.text, () => ({ selection, targets: [] })).targets.push(target);
  }
  return [...batches.values()];
}
