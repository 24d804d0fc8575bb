import type { WorkBudget } from "../../../server/document/work-budget.js";
import type { Field, Selection } from "../../operation/selection.js";
import type { ProjectedField, Projection, Slot } from "../plan.js";
import type { PathFinder } from "../query-graph/path-finder.js";
import type { GraphNode } from "../query-graph/query-graph.js";
import { sortSmall } from "../sort-small.js";
import { type Candidate, type Choice, pathFor } from "./candidates.js";
import { checkChoices } from "./check-choices.js";
import { collectChoices } from "./collect-choices.js";
import { CostEstimator } from "./cost-estimator.js";
import { type FetchStep, SelectionSetBuilder } from "./fetch-step.js";
import { MergePathBuilder, type SelectionTask } from "./merge-path-builder.js";
import { ObjectSource } from "./object-source.js";
import { Shortlist } from "./shortlist.js";
import { SourceChooser } from "./source-chooser.js";
import { StepMaker } from "./step-maker.js";
import { Dependencies, forInputs, type WalkState } from "./walk-state.js";

type PlanSelection = (at: MergePathBuilder, selection: Selection, state: WalkState) => Projection;

/** Gives each field of a selection a slot, and a step that fills it. */
export class FieldPlanner {
  private readonly stepMaker: StepMaker;
  private readonly shortlist: Shortlist;
  private readonly chooser: SourceChooser;

  constructor(
    private readonly finder: PathFinder,
    private readonly budget: WorkBudget,
    private readonly planSelection: PlanSelection,
  ) {
    this.stepMaker = new StepMaker(finder.graph, (task, state) => this.plan(task, state));
    this.shortlist = new Shortlist(finder);
    this.chooser = new SourceChooser(new CostEstimator(this.shortlist, budget));
  }

  get steps(): readonly FetchStep[] {
    return this.stepMaker.steps;
  }

  /** Gives a list of fields for each of the task's types. */
  plan(task: SelectionTask, state: WalkState): ProjectedField[][] {
    const { at, selection } = task;
    const { fields, choices } = collectChoices(task, state, this.shortlist, this.budget);
    if (choices.length === 0) return fields;
    checkChoices(choices, selection);
    this.chooser.decide(choices);

    const isMutation = !at.parent && at.mergePath.type.rootOf === "mutation";
    const mutationFields = isMutation ? selection.caseFor(selection.type).fields : undefined;
    for (const choice of sortSmall(choices, byArrival)) {
      this.budget.spend(10);
      const mutationIndex = mutationFields?.indexOf(choice.field);
      const own = mutationIndex === undefined ? state : { ...state, mutationIndex };
      if (choice.field.selection) this.planComposite(at, choice, choice.field.selection, own);
      else this.planLeaf(at, choice, own);
    }
    return fields;
  }

  private planLeaf(at: MergePathBuilder, choice: Choice, state: WalkState): void {
    const { field, projected } = choice;
    const best = choice.candidates[0] as Candidate;
    // All types share a leaf's slot. Each of the client's fields has its own, for its errors' paths.
    const shared = (choice.first ?? choice).projected;
    shared.slot ??= state.dependencies ? at.inputSlot(field) : at.addSlot(field, true);
    projected.slot = shared.slot;
    const steps = this.select(at, choice, best, undefined, state);
    if (state.dependencies || canBeInput(field)) noteFetched(at, choice, steps, best.round, state);
  }

  private planComposite(
    at: MergePathBuilder,
    choice: Choice,
    selection: Selection,
    state: WalkState,
  ): void {
    const { field, types, candidates, projected } = choice;
    projected.slot = at.addSlot(field, !state.dependencies);
    const below = new MergePathBuilder(selection.type, projected.slot, at, types);
    // A mutation must run once, and a subscription has one source.
    const mayRepeat = types.every(({ rootOf = "query" }) => rootOf === "query");
    for (const candidate of mayRepeat ? candidates : candidates.slice(0, 1)) {
      if (isNewSource(below, candidate)) this.addObjectSource(at, below, choice, candidate, state);
    }
    const best = below.objectSources[0] as ObjectSource;
    const { steps } = best.fetch();
    if (!state.dependencies) {
      projected.child = this.planSelection(below, selection, state);
      return;
    }
    const own = new Dependencies();
    own.add(steps, best.round);
    projected.child = this.planSelection(below, selection, forInputs(state, state.deadline, own));
    noteFetched(at, choice, own.steps, own.round, state);
  }

  private addObjectSource(
    at: MergePathBuilder,
    below: MergePathBuilder,
    choice: Choice,
    candidate: Candidate,
    state: WalkState,
  ): void {
    const node = candidate.path.child as GraphNode;
    const objectSource = new ObjectSource(node, candidate.round, () => {
      const isTyped = node.type.kind !== "object" && !node.isInterfaceObject;
      const possibleTypes = isTyped ? [...node.possibleTypes] : undefined;
      const selectionSet = new SelectionSetBuilder(below.mergePath, node.type, possibleTypes);
      return { selectionSet, steps: this.select(at, choice, candidate, selectionSet, state) };
    });
    below.objectSources.push(objectSource);
    const lookup = this.finder.typenameLookup(node);
    if (lookup)
      below.objectSources.push(this.stepMaker.lookUpTypes(below, objectSource, lookup, state));
  }

  /** Adds the field to the subgraph's selection, and returns the steps that bring its value. */
  private select(
    at: MergePathBuilder,
    { field, types, isCommon, projected }: Choice,
    candidate: Candidate,
    child: SelectionSetBuilder | undefined,
    state: WalkState,
  ): readonly FetchStep[] {
    const { objectSource } = candidate;
    const { node } = objectSource;
    const objects = objectSource.fetch();
    let jumps: FetchStep[] | undefined;
    for (const type of node.isInterfaceObject ? [node.type] : types) {
      const path =
        type === types[0] ? candidate.path : pathFor(this.finder, candidate, type, field);
      const { source } = path;
      let { selectionSet } = objects;
      if (path.rounds > 0) {
        const task = { at, objectSource, type, jump: path, source, isCommon };
        const step = this.stepMaker.stepFor(task, state);
        selectionSet = step.selectionSet;
        if (!jumps) jumps = [step];
        else if (!jumps.includes(step)) jumps.push(step);
      }
      selectionSet.add({ field, source, slot: projected.slot as Slot, child });
    }
    return jumps ?? objects.steps;
  }
}

/** Lets later steps take the field as an input, and makes the step that it is for wait for it. */
function noteFetched(
  at: MergePathBuilder,
  { field, types, candidates, projected }: Choice,
  steps: readonly FetchStep[],
  round: number,
  { dependencies, deferredFragment }: WalkState,
): void {
  dependencies?.add(steps, round);
  const { slot, child } = projected;
  const fetched = { slot: slot as Slot, child, steps, round, deferredFragment };
  const { node } = (candidates[0] as Candidate).objectSource;
  if (node.isInterfaceObject) at.addFetched(node.type, field, fetched);
  for (const type of types) at.addFetched(type, field, fetched);
}

function isNewSource({ objectSources }: MergePathBuilder, { path, round }: Candidate): boolean {
  for (const other of objectSources) {
    if (other.node === path.child && other.round <= round) return false;
  }
  return true;
}

/** Early leaves first, so that later steps find their inputs among the client's own fields. */
function byArrival(a: Choice, b: Choice): number {
  const rounds = (a.candidates[0] as Candidate).round - (b.candidates[0] as Candidate).round;
  return rounds || (a.field.selection ? 1 : 0) - (b.field.selection ? 1 : 0);
}

/** The client's copy of an enum loses its `@inaccessible` values, and a directive may change one. */
function canBeInput({ shape, directiveText, around }: Field): boolean {
  return shape.leaf?.hiddenValues.length === 0 && directiveText === "" && around.length === 0;
}
