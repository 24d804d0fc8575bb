import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import { type Selection, TYPENAME } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { DeferredFragment, DeferredProjection, ProjectedCase, Projection } from "../plan.js";
import type { FieldSets } from "../routes/field-sets.js";
import { cannotPlan } from "./cannot-plan.js";
import { FieldPlanner } from "./field-planner.js";
import type { Place } from "./place.js";
import type { Purpose, Step } from "./step.js";
import type { Task } from "./step-maker.js";

/** Each may take requests of its own, so an operation with more is answered all at once. */
const MOST_DEFERRED_FRAGMENTS = 100;

export class TooManyDeferredFragments extends Error {}

/** Plans what the objects of a place are asked: for which types, and in which payload. */
export class SelectionPlanner {
  readonly deferredFragments: DeferredFragment[] = [];
  private readonly fields: FieldPlanner;

  constructor(fieldSets: FieldSets, budget: WorkBudget) {
    this.fields = new FieldPlanner(fieldSets, budget, (place, selection, purpose) =>
      this.plan(place, selection, purpose),
    );
  }

  get steps(): readonly Step[] {
    return this.fields.steps;
  }

  plan(place: Place, selection: Selection, purpose: Purpose): Projection {
    const { origins, mergePath } = place;
    const members = mergePath.type.possibleTypes.filter(
      (type) => type.accessible || !purpose.isClientField,
    );
    // A shared field gives the same object in every subgraph, so only a type that all know is due.
    const isDue = (type: CompositeType): boolean =>
      origins.every(({ site }) => site.members.has(type));
    place.types =
      mergePath.type.possibleTypes.length > 0 ? members.filter(isDue) : [mergePath.type];
    const cases = this.planCases({ place, origins, types: place.types, selection }, purpose);

    for (const type of members) {
      if (cases.has(type) || !origins.some(({ site }) => site.members.has(type))) continue;
      const fields = selection
        .caseFor(type)
        .fields.map((field) => ({ field, shape: field.shape, slot: undefined, child: undefined }));
      cases.set(type, { fields, deferred: [] });
    }
    return { mergePath, cases };
  }

  private planCases(task: Task, purpose: Purpose): Map<CompositeType, ProjectedCase> {
    const planned = this.fields.plan(task, purpose);
    const deferred = this.planDeferred(task, purpose);
    const cases = new Map<CompositeType, ProjectedCase>();
    for (const [type, fields] of planned) {
      cases.set(type, { fields, deferred: deferred.get(type) ?? [] });
    }
    const opaque = task.origins.find((origin) => origin.isOpen && origin.site.isOpaque);
    const [first] = cases.values();
    if (!opaque || !first) return cases;
    const isTypeless = cases.size === task.place.types.length && isUniform(first, cases.values());
    if (isTypeless) cases.set(opaque.site.type, first);
    else identify(task.place, purpose);
    return cases;
  }

  private planDeferred(task: Task, purpose: Purpose): Map<CompositeType, DeferredProjection[]> {
    const fragments = new Map<string, Task & { types: CompositeType[]; label?: string }>();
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
        parent: purpose.deferredFragment,
      };
      if (this.deferredFragments.push(deferredFragment) > MOST_DEFERRED_FRAGMENTS)
        throw new TooManyDeferredFragments();
      const cases = this.planCases(fragment, { ...purpose, deferredFragment });
      const deferred = { deferredFragment, projection: { mergePath: task.place.mergePath, cases } };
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
function identify({ origins, mergePath }: Place, { deadline, needs }: Purpose): void {
  const [origin] = origins
    .filter(({ site, level }) => !site.isOpaque && level <= deadline)
    .sort((a, b) => +b.isOpen - +a.isOpen || +a.isSpare - +b.isSpare || a.level - b.level);
  if (!origin) throw cannotPlan(`No subgraph can tell the type of "${mergePath.type.name}" here.`);
  needs.add(origin.open().steps, origin.level);
}
