import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import { type Field, isMetaField, type Selection } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { ProjectedField, Projection, Slot } from "../plan.js";
import { MOST_ROUNDS } from "../query-graph/fewest-rounds.js";
import type { FieldSets } from "../query-graph/field-sets.js";
import type { GraphNode } from "../query-graph/graph-node.js";
import { checkChoices } from "./check-choices.js";
import { Dependencies, type FetchStep, type WalkState } from "./fetch-step.js";
import { type Candidate, findChoices } from "./find-choices.js";
import { MergePathBuilder } from "./merge-path-builder.js";
import { type FetchedObjects, ObjectSource } from "./object-source.js";
import { SelectionSetBuilder } from "./selection-set-builder.js";
import { type Decision, SourceChooser } from "./source-chooser.js";
import { type SelectionTask, StepMaker } from "./step-maker.js";

type Project = (at: MergePathBuilder, selection: Selection, state: WalkState) => Projection;

/** Gives each field of a selection a slot, and a step that fills it. */
export class FieldPlanner {
  private readonly stepMaker: StepMaker;
  private readonly chooser: SourceChooser;

  constructor(
    fieldSets: FieldSets,
    private readonly budget: WorkBudget,
    private readonly project: Project,
  ) {
    this.stepMaker = new StepMaker(fieldSets, (task, state) => this.plan(task, state));
    this.chooser = new SourceChooser(budget);
  }

  get steps(): readonly FetchStep[] {
    return this.stepMaker.steps;
  }

  plan(task: SelectionTask, state: WalkState): Map<CompositeType, ProjectedField[]> {
    const { at, objectSources, types, selection } = task;
    const planned = new Map(types.map((type) => [type, new Map<Field, ProjectedField>()]));
    const requested = new Map<Field, CompositeType[]>();
    for (const [type, fields] of planned) {
      for (const field of selection.caseFor(type).fields) {
        this.budget.spend(12 + 4 * objectSources.length);
        const fetched = state.isClientField ? undefined : at.findFetched(type, field, state);
        fields.set(field, {
          field,
          shape: field.shape,
          slot: fetched?.slot,
          child: fetched?.child,
        });
        if (fetched) state.dependencies.add(fetched.dependencies.steps, fetched.dependencies.round);
        else if (!field.denied && !isMetaField(field))
          remember(requested, field, () => []).push(type);
      }
    }

    const choices = [...requested].flatMap(([field, askers]) => {
      const request = { field, types: askers, isCommon: askers.length === at.types.length };
      return findChoices(request, objectSources, state.deadline);
    });
    const isMutation = !at.parent && at.mergePath.type.rootOf === "mutation";
    for (const decision of inOrderOfArrival(
      this.chooser.decide(checkChoices(choices, selection)),
    )) {
      const { field } = decision;
      const mutationIndex = isMutation ? indexIn(selection, field) : state.mutationIndex;
      const projected = this.commit(at, decision, { ...state, mutationIndex });
      for (const type of decision.types) planned.get(type)?.set(field, projected);
    }
    return new Map([...planned].map(([type, fields]) => [type, [...fields.values()]]));
  }

  private commit(at: MergePathBuilder, decision: Decision, state: WalkState): ProjectedField {
    const { field, types, candidates } = decision;
    const [best] = candidates;
    const slot = at.slotFor(field, state);
    const dependencies = new Dependencies();
    let child: Projection | undefined;
    this.budget.spend(10);
    if (field.selection) {
      const below = new MergePathBuilder(field.selection.type, { at, slot, types });
      this.addObjectSources(below, decision, slot, state);
      dependencies.add(below.objectSources[0]?.fetch().steps ?? [], best.round);
      child = this.project(below, field.selection, { ...state, dependencies });
    } else {
      dependencies.add(
        this.pick(at, decision, best, { slot, child: undefined }, state),
        best.round,
      );
    }

    state.dependencies.add(dependencies.steps, dependencies.round);
    if (!state.isClientField || canBeInput(field)) {
      const fetched = { slot, child, dependencies, deferredFragment: state.deferredFragment };
      const { node } = best.objectSource;
      for (const type of node.isInterfaceObject ? [node.type, ...types] : types) {
        at.addFetched(type, field, fetched);
      }
    }
    return { field, shape: field.shape, slot, child };
  }

  private addObjectSources(
    below: MergePathBuilder,
    decision: Decision,
    slot: Slot,
    state: WalkState,
  ): void {
    const at = below.parent?.at as MergePathBuilder;
    // A mutation must run once, and a subscription has one source.
    const mayRepeat = decision.types.every(({ rootOf = "query" }) => rootOf === "query");
    const candidates = mayRepeat ? decision.candidates : decision.candidates.slice(0, 1);
    for (const candidate of candidates) {
      const node = candidate.paths[0].child as GraphNode;
      const { round } = candidate;
      if (below.objectSources.some((other) => other.node === node && other.round <= round))
        continue;
      const objectSource = new ObjectSource(node, round, () => {
        const isTyped = node.type.kind !== "object" && !node.isInterfaceObject;
        const selectionSet = new SelectionSetBuilder(
          below.mergePath,
          node.type,
          isTyped ? [...node.possibleTypes] : undefined,
        );
        const steps = this.pick(at, decision, candidate, { slot, child: selectionSet }, state);
        return { selectionSet, steps };
      });
      below.objectSources.push(objectSource);
      if (node.isInterfaceObject) this.addIdentifier(below, objectSource, state);
    }
  }

  /** The subgraph that has the entity interface can tell what an `@interfaceObject` really is. */
  private addIdentifier(at: MergePathBuilder, objectSource: ObjectSource, state: WalkState): void {
    const found = objectSource.node.typenameLookup.within(MOST_ROUNDS);
    if (!found) return;
    const { key, node, rounds } = found;
    const round = objectSource.round + rounds;
    const ask = (): FetchedObjects => {
      const { subgraph } = key;
      const jump = { at, objectSource, type: node.type, subgraph, key, round, isCommon: true };
      const step = this.stepMaker.stepFor(jump, state);
      step.selectionSet.possibleTypes = [...node.possibleTypes];
      return { selectionSet: step.selectionSet, steps: [step] };
    };
    at.objectSources.push(new ObjectSource(node, round, ask, objectSource));
  }

  /** Adds the field to the subgraph's selection, and returns the steps that bring its value. */
  private pick(
    at: MergePathBuilder,
    { field, types, isCommon }: Decision,
    { objectSource, paths, round }: Candidate,
    into: { slot: Slot; child: SelectionSetBuilder | undefined },
    state: WalkState,
  ): readonly FetchStep[] {
    const { selectionSet, steps } = objectSource.fetch();
    const jumps = new Set<FetchStep>();
    const askers = objectSource.node.isInterfaceObject ? [objectSource.node.type] : types;
    askers.forEach((type, index) => {
      const { source, key, rounds } = paths[index] ?? paths[0];
      const jump = {
        at,
        objectSource,
        type,
        subgraph: source.subgraph,
        key,
        round,
        source,
        isCommon,
      };
      const step = rounds > 0 ? this.stepMaker.stepFor(jump, state) : undefined;
      (step?.selectionSet ?? selectionSet).add({ field, source, ...into });
      if (step) jumps.add(step);
    });
    return jumps.size > 0 ? [...jumps] : steps;
  }
}

/** Early leaves first, so that later steps find their inputs among the client's own fields. */
function inOrderOfArrival(decisions: Decision[]): Decision[] {
  const rank = ({ candidates, field }: Decision): number =>
    2 * candidates[0].round + (field.selection ? 1 : 0);
  return decisions.sort((a, b) => rank(a) - rank(b));
}

/** The client's copy of an enum loses its `@inaccessible` values, and a directive may change one. */
function canBeInput({ shape, directiveText, around }: Field): boolean {
  return shape.leaf?.hiddenValues.length === 0 && directiveText === "" && around.length === 0;
}

function indexIn(selection: Selection, field: Field): number {
  return selection.caseFor(selection.type).fields.indexOf(field);
}
