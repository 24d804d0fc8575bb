import type { Operation } from "../../server/document/operation.js";
import type { WorkBudget } from "../../server/document/work-budget.js";
import type { Variables } from "../operation/conditions.js";
import type { Denial } from "../operation/denial.js";
import { Normalizer } from "../operation/normalizer.js";
import { makeFetches } from "./fetches/make-fetches.js";
import type { Plan } from "./plan.js";
import type { PathFinder } from "./query-graph/path-finder.js";
import { cannotPlan } from "./steps/cannot-plan.js";
import { SelectionPlanner, TooManyDeferredFragments } from "./steps/selection-planner.js";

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
 * 1. `query-graph/` finds the shortest path from a type in a subgraph to each source of a field.
 * 2. `steps/` walks the operation, chooses a path for each field, and makes fetch steps of the jumps.
 * 3. `fetches/` groups the steps into as few requests as it can, and prints their operations.
 *
 * Throws a `Refusal`.
 */
export function planOperation(
  operation: Operation,
  finder: PathFinder,
  options: PlanOptions,
  budget: WorkBudget,
): Plan {
  try {
    return makePlan(operation, finder, options, budget);
  } catch (error) {
    if (!(error instanceof TooManyDeferredFragments)) throw error;
    return makePlan(operation, finder, { ...options, defer: false }, budget);
  }
}

function makePlan(
  operation: Operation,
  finder: PathFinder,
  { variables, denied, defer = false }: PlanOptions,
  budget: WorkBudget,
): Plan {
  const { schema, types } = finder.graph.supergraph;
  const { fragments, definition } = operation;
  const type = types.get(schema.getRootType(definition.operation)?.name ?? "");
  if (!type) throw cannotPlan(`The schema has no ${operation.kind} type.`);
  const normalizer = new Normalizer({ fragments, variables, defer, denied, budget });
  const selection = normalizer.selection(type, [definition.selectionSet]);

  const planner = new SelectionPlanner(finder, budget);
  const output = planner.planRoot(selection);
  const fetches = makeFetches(planner.steps, budget);
  return { operation, output, fetches, deferred: planner.deferredFragments };
}
