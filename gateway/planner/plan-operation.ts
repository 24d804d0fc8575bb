import type { Operation } from "../../server/document/operation.js";
import type { WorkBudget } from "../../server/document/work-budget.js";
import type { Variables } from "../operation/conditions.js";
import type { Denial } from "../operation/denial.js";
import { Normalizer } from "../operation/normalizer.js";
import { makeFetches } from "./fetches/make-fetches.js";
import type { Plan } from "./plan.js";
import type { Routes } from "./routes/routes.js";
import { cannotPlan } from "./steps/cannot-plan.js";
import { Draft } from "./steps/draft.js";
import { Origin } from "./steps/origin.js";
import { Place } from "./steps/place.js";
import { SelectionPlanner, TooManyDeferredFragments } from "./steps/selection-planner.js";
import { Needs } from "./steps/step.js";

export interface PlanOptions {
  /** Only those of `@skip`, `@include` and `@defer` are read. */
  readonly variables: Variables;
  readonly denied?: Denial | undefined;
  /** Whether `@defer` is honoured. */
  readonly defer?: boolean | undefined;
}

/**
 * Plans in three passes, one folder each:
 *
 * 1. `routes/` finds how many rounds each source of a field is away from each site.
 * 2. `steps/` walks the selection, chooses a source for each field, and plans the keys and required
 *    fields that it takes to get there in the same way.
 * 3. `fetches/` packs the steps into as few requests as it can, and prints their selections.
 *
 * Throws a `Refusal`.
 */
export function planOperation(
  operation: Operation,
  routes: Routes,
  options: PlanOptions,
  budget: WorkBudget,
): Plan {
  try {
    return makePlan(operation, routes, options, budget);
  } catch (error) {
    if (!(error instanceof TooManyDeferredFragments)) throw error;
    return makePlan(operation, routes, { ...options, defer: false }, budget);
  }
}

function makePlan(
  operation: Operation,
  routes: Routes,
  { variables, denied, defer = false }: PlanOptions,
  budget: WorkBudget,
): Plan {
  const { schema, types } = routes.supergraph;
  const { fragments, definition } = operation;
  const type = types.get(schema.getRootType(definition.operation)?.name ?? "");
  if (!type) throw cannotPlan(`The schema has no ${operation.kind} type.`);
  const normalizer = new Normalizer({ fragments, variables, defer, denied, budget });
  const selection = normalizer.selection(type, [definition.selectionSet]);

  const root = new Place(type, undefined);
  const start = { draft: new Draft(root.mergePath, type, undefined), steps: [] };
  const origin = new Origin(routes.site(type, undefined), 0, () => start);
  origin.open();
  root.origins.push(origin);

  const planner = new SelectionPlanner(routes.fieldSets, budget);
  const output = planner.plan(root, selection, {
    isClientField: true,
    deferredFragment: undefined,
    stage: 0,
    deadline: Number.POSITIVE_INFINITY,
    needs: new Needs(),
  });
  return {
    operation,
    output,
    fetches: makeFetches(planner.steps, budget),
    deferred: planner.deferredFragments,
  };
}
