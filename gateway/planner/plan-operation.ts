import type { Operation } from "../../server/document/operation.js";
import type { WorkBudget } from "../../server/document/work-budget.js";
import type { Variables } from "../operation/conditions.js";
import type { Denial } from "../operation/denial.js";
import { Normalizer } from "../operation/normalizer.js";
import { makeFetches } from "./fetches/make-fetches.js";
import type { Plan } from "./plan.js";
import type { QueryGraph } from "./query-graph/query-graph.js";
import { cannotPlan } from "./steps/cannot-plan.js";
import { Dependencies } from "./steps/fetch-step.js";
import { MergePathBuilder } from "./steps/merge-path-builder.js";
import { ObjectSource } from "./steps/object-source.js";
import { SelectionPlanner, TooManyDeferredFragments } from "./steps/selection-planner.js";
import { SelectionSetBuilder } from "./steps/selection-set-builder.js";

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
 * 1. `paths/` finds how many rounds each source of a field is away from each node.
 * 2. `steps/` walks the selection, chooses a source for each field, and plans the keys and required
 *    fields that it takes to get there in the same way.
 * 3. `fetches/` packs the steps into as few requests as it can, and prints their selections.
 *
 * Throws a `Refusal`.
 */
export function planOperation(
  operation: Operation,
  graph: QueryGraph,
  options: PlanOptions,
  budget: WorkBudget,
): Plan {
  try {
    return makePlan(operation, graph, options, budget);
  } catch (error) {
    if (!(error instanceof TooManyDeferredFragments)) throw error;
    return makePlan(operation, graph, { ...options, defer: false }, budget);
  }
}

function makePlan(
  operation: Operation,
  graph: QueryGraph,
  { variables, denied, defer = false }: PlanOptions,
  budget: WorkBudget,
): Plan {
  const { schema, types } = graph.supergraph;
  const { fragments, definition } = operation;
  const type = types.get(schema.getRootType(definition.operation)?.name ?? "");
  if (!type) throw cannotPlan(`The schema has no ${operation.kind} type.`);
  const normalizer = new Normalizer({ fragments, variables, defer, denied, budget });
  const selection = normalizer.selection(type, [definition.selectionSet]);

  const root = new MergePathBuilder(type, undefined);
  const start = {
    selectionSet: new SelectionSetBuilder(root.mergePath, type, undefined),
    steps: [],
  };
  const objectSource = new ObjectSource(graph.node(type, undefined), 0, () => start);
  objectSource.fetch();
  root.objectSources.push(objectSource);

  const planner = new SelectionPlanner(graph.fieldSets, budget);
  const output = planner.plan(root, selection, {
    isClientField: true,
    deferredFragment: undefined,
    mutationIndex: 0,
    deadline: Number.POSITIVE_INFINITY,
    dependencies: new Dependencies(),
  });
  return {
    operation,
    output,
    fetches: makeFetches(planner.steps, budget),
    deferred: planner.deferredFragments,
  };
}
