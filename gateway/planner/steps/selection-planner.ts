import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import { type Selection, TYPENAME } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type {
  DeferredFragment,
  DeferredProjection,
  ProjectedCase,
  ProjectedField,
  Projection,
} from "../plan.js";
import type { PathFinder } from "../query-graph/path-finder.js";
import { cannotPlan } from "./cannot-plan.js";
import { type FetchStep, SelectionSetBuilder } from "./fetch-step.js";
import { FieldPlanner } from "./field-planner.js";
import { MergePathBuilder, type SelectionTask } from "./merge-path-builder.js";
import { ObjectSource } from "./object-source.js";
import type { WalkState } from "./walk-state.js";

/** Each may take requests of its own, so an operation with more is answered all at once. */
const MOST_DEFERRED_FRAGMENTS = 100;
const NOTHING_DEFERRED: readonly DeferredProjection[] = [];

export class TooManyDeferredFragments extends Error {}

/**
 * Pass 2: walks the operation, and makes fetch steps.
 *
 * In: the normalized selection, and the paths of pass 1. Out: steps, each with its subgraph and the
 * steps that it depends on, and the projection that makes the response from the slots they fill.
 * At each merge path, list each field's candidates, and take the one with the fewest rounds, then
 * the fewest requests, counting the estimated cost of the selection below it. A path that jumps to
 * another subgraph gets a step, whose key and required fields are planned by this same walk, with a
 * deadline. No choice is taken back, so no combinations are tried.
 */
export class SelectionPlanner {
  readonly deferredFragments: DeferredFragment[] = [];
  private readonly fields: FieldPlanner;

  constructor(
    private readonly finder: PathFinder,
    budget: WorkBudget,
  ) {
    this.fields = new FieldPlanner(finder, budget, (at, selection, state) =>
      this.plan(at, selection, state),
    );
  }

  get steps(): readonly FetchStep[] {
    return this.fields.steps;
  }

  planRoot(selection: Selection): Projection {
    const { type } = selection;
    const root = new MergePathBuilder(type, undefined, undefined, []);
    const start = new ObjectSource(this.finder.graph.node(type, undefined), 0, () => ({
      selectionSet: new SelectionSetBuilder(root.mergePath, type, undefined),
      steps: [],
    }));
    start.fetch();
    root.objectSources.push(start);
    return this.plan(root, selection, {
      deferredFragment: undefined,
      mutationIndex: 0,
      deadline: Number.POSITIVE_INFINITY,
      dependencies: undefined,
    });
  }

  private plan(at: MergePathBuilder, selection: Selection, state: WalkState): Projection {
    const { objectSources, mergePath } = at;
    const { possibleTypes } = mergePath.type;
    const isVisible = (type: CompositeType): boolean =>
      type.accessible || state.dependencies !== undefined;
    // A shared field gives the same object in every subgraph, so only a type that all know is due.
    const isDue = (type: CompositeType): boolean =>
      isVisible(type) && objectSources.every(({ node }) => node.possibleTypes.has(type));
    if (possibleTypes.length === 0) at.types = [mergePath.type];
    else at.types = possibleTypes.every(isDue) ? possibleTypes : possibleTypes.filter(isDue);
    const cases = this.planCases({ at, objectSources, types: at.types, selection }, state);

    for (const type of possibleTypes) {
      if (cases.has(type) || !isVisible(type)) continue;
      if (!objectSources.some(({ node }) => node.possibleTypes.has(type))) continue;
      const fields = selection
        .caseFor(type)
        .fields.map((field) => ({ field, shape: field.shape, slot: undefined, child: undefined }));
      cases.set(type, { fields, deferred: NOTHING_DEFERRED });
    }
    return { mergePath, cases };
  }

  private planCases(task: SelectionTask, state: WalkState): Map<CompositeType, ProjectedCase> {
    const { at, types, selection, objectSources } = task;
    const planned = this.fields.plan(task, state);
    const defers = types.some((type) => selection.caseFor(type).deferred.length > 0);
    const deferred = defers ? this.planDeferred(task, state) : undefined;
    const cases = new Map<CompositeType, ProjectedCase>();
    types.forEach((type, index) => {
      const fields = planned[index] as ProjectedField[];
      cases.set(type, { fields, deferred: deferred?.get(type) ?? NOTHING_DEFERRED });
    });

    const untyped = objectSources.find((it) => it.isFetched && it.node.isInterfaceObject);
    if (!untyped || cases.size === 0) return cases;
    const all = [...cases.values()];
    const first = all[0] as ProjectedCase;
    if (all.length === at.types.length && isUniform(first, all))
      cases.set(untyped.node.type, first);
    else fetchTypenames(at, state);
    return cases;
  }

  private planDeferred(
    { at, objectSources, types, selection: outer }: SelectionTask,
    state: WalkState,
  ): Map<CompositeType, DeferredProjection[]> {
    type Fragment = SelectionTask & { types: CompositeType[]; label: string | undefined };
    const fragments = new Map<string, Fragment>();
    for (const type of types) {
      for (const { label, selection } of outer.caseFor(type).deferred) {
        const key = `${selection.id} ${JSON.stringify(label)}`;
        const make = (): Fragment => ({ at, objectSources, types: [], selection, label });
        const fragment = remember(fragments, key, make);
        if (fragment.types.at(-1) !== type) fragment.types.push(type);
      }
    }
    const byType = new Map<CompositeType, DeferredProjection[]>();
    for (const fragment of fragments.values()) {
      const id = this.deferredFragments.length;
      if (id === MOST_DEFERRED_FRAGMENTS) throw new TooManyDeferredFragments();
      const deferredFragment = { id, label: fragment.label, parent: state.deferredFragment };
      this.deferredFragments.push(deferredFragment);
      const cases = this.planCases(fragment, { ...state, deferredFragment });
      const deferred = { deferredFragment, projection: { mergePath: at.mergePath, cases } };
      for (const type of fragment.types) remember(byType, type, () => []).push(deferred);
    }
    return byType;
  }
}

/** Whether objects can be written without knowing their type. */
function isUniform(first: ProjectedCase, all: readonly ProjectedCase[]): boolean {
  if (first.fields.some(({ field }) => field.name === TYPENAME)) return false;
  return all.every(
    ({ fields, deferred }) =>
      fields.length === first.fields.length &&
      deferred.length === first.deferred.length &&
      fields.every(({ field, slot }, index) => {
        const other = first.fields[index];
        return field === other?.field && slot === other.slot;
      }) &&
      deferred.every((fragment, index) => fragment === first.deferred[index]),
  );
}

/** Makes sure that some subgraph says what type the objects of an `@interfaceObject` have. */
function fetchTypenames({ objectSources, mergePath }: MergePathBuilder, state: WalkState): void {
  const [best] = objectSources
    .filter(({ node, round }) => !node.isInterfaceObject && round <= state.deadline)
    .sort(
      (a, b) => +b.isFetched - +a.isFetched || +a.isRefetch - +b.isRefetch || a.round - b.round,
    );
  if (!best) throw cannotPlan(`No subgraph can tell the type of "${mergePath.type.name}" here.`);
  const { steps } = best.fetch();
  state.dependencies?.add(steps, best.round);
}
