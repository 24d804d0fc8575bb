import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import { type Selection, TYPENAME } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { DeferredFragment, DeferredProjection, ProjectedCase, Projection } from "../plan.js";
import type { FieldSets } from "../query-graph/field-sets.js";
import { cannotPlan } from "./cannot-plan.js";
import type { FetchStep, WalkState } from "./fetch-step.js";
import { FieldPlanner } from "./field-planner.js";
import type { MergePathBuilder } from "./merge-path-builder.js";
import type { SelectionTask } from "./step-maker.js";

/** Each may take requests of its own, so an operation with more is answered all at once. */
const MOST_DEFERRED_FRAGMENTS = 100;

export class TooManyDeferredFragments extends Error {}

/** Plans what the objects of a merge path are asked: for which types, and in which payload. */
export class SelectionPlanner {
  readonly deferredFragments: DeferredFragment[] = [];
  private readonly fields: FieldPlanner;

  constructor(fieldSets: FieldSets, budget: WorkBudget) {
    this.fields = new FieldPlanner(fieldSets, budget, (at, selection, state) =>
      this.plan(at, selection, state),
    );
  }

  get steps(): readonly FetchStep[] {
    return this.fields.steps;
  }

  plan(at: MergePathBuilder, selection: Selection, state: WalkState): Projection {
    const { objectSources, mergePath } = at;
    const visible = mergePath.type.possibleTypes.filter(
      (type) => type.accessible || !state.isClientField,
    );
    // A shared field gives the same object in every subgraph, so only a type that all know is due.
    const isDue = (type: CompositeType): boolean =>
      objectSources.every(({ node }) => node.possibleTypes.has(type));
    at.types = mergePath.type.possibleTypes.length > 0 ? visible.filter(isDue) : [mergePath.type];
    const cases = this.planCases({ at, objectSources, types: at.types, selection }, state);

    for (const type of visible) {
      if (cases.has(type) || !objectSources.some(({ node }) => node.possibleTypes.has(type)))
        continue;
      const fields = selection
        .caseFor(type)
        .fields.map((field) => ({ field, shape: field.shape, slot: undefined, child: undefined }));
      cases.set(type, { fields, deferred: [] });
    }
    return { mergePath, cases };
  }

  private planCases(task: SelectionTask, state: WalkState): Map<CompositeType, ProjectedCase> {
    const planned = this.fields.plan(task, state);
    const deferred = this.planDeferred(task, state);
    const cases = new Map<CompositeType, ProjectedCase>();
    for (const [type, fields] of planned) {
      cases.set(type, { fields, deferred: deferred.get(type) ?? [] });
    }
    const interfaceObject = task.objectSources.find(
      (objectSource) => objectSource.isFetched && objectSource.node.isInterfaceObject,
    );
    const [first] = cases.values();
    if (!interfaceObject || !first) return cases;
    const isTypeless = cases.size === task.at.types.length && isUniform(first, cases.values());
    if (isTypeless) cases.set(interfaceObject.node.type, first);
    else identify(task.at, state);
    return cases;
  }

  private planDeferred(
    task: SelectionTask,
    state: WalkState,
  ): Map<CompositeType, DeferredProjection[]> {
    const fragments = new Map<string, SelectionTask & { types: CompositeType[]; label?: string }>();
    for (const type of task.types) {
      for (const { label, selection } of task.selection.caseFor(type).deferred) {
        const key = `${selection.id} ${JSON.stringify(label)}`;
        const { types } = remember(fragments, key, () => ({
          ...task,
          selection,
          label,
          types: [],
        }));
        if (!types.includes(type)) types.push(type);
      }
    }
    const byType = new Map<CompositeType, DeferredProjection[]>();
    for (const fragment of fragments.values()) {
      const deferredFragment: DeferredFragment = {
        id: this.deferredFragments.length,
        label: fragment.label,
        parent: state.deferredFragment,
      };
      if (this.deferredFragments.push(deferredFragment) > MOST_DEFERRED_FRAGMENTS)
        throw new TooManyDeferredFragments();
      const cases = this.planCases(fragment, { ...state, deferredFragment });
      const deferred = { deferredFragment, projection: { mergePath: task.at.mergePath, cases } };
      for (const type of fragment.types) remember(byType, type, () => []).push(deferred);
    }
    return byType;
  }
}

/** Whether objects can be written without knowing their type. */
function isUniform(first: ProjectedCase, all: Iterable<ProjectedCase>): boolean {
  if (first.fields.some(({ field }) => field.name === TYPENAME)) return false;
  return [...all].every(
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
function identify(
  { objectSources, mergePath }: MergePathBuilder,
  { deadline, dependencies }: WalkState,
): void {
  const [objectSource] = objectSources
    .filter(({ node, round }) => !node.isInterfaceObject && round <= deadline)
    .sort(
      (a, b) => +b.isFetched - +a.isFetched || +a.isRefetch - +b.isRefetch || a.round - b.round,
    );
  if (!objectSource)
    throw cannotPlan(`No subgraph can tell the type of "${mergePath.type.name}" here.`);
  dependencies.add(objectSource.fetch().steps, objectSource.round);
}
