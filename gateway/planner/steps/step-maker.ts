import { remember } from "../../../common/remember.js";
import type { Selection } from "../../operation/selection.js";
import type {
  CompositeType,
  ContextArgument,
  FieldSource,
  Key,
} from "../../supergraph/supergraph.js";
import type { ContextValue, ProjectedField, Projection } from "../plan.js";
import type { SubgraphJump, TypenameLookup } from "../query-graph/graph-path.js";
import type { QueryGraph } from "../query-graph/query-graph.js";
import { cannotPlan } from "./cannot-plan.js";
import { type FetchStep, SelectionSetBuilder, union } from "./fetch-step.js";
import type { MergePathBuilder, SelectionTask } from "./merge-path-builder.js";
import { type FetchedObjects, ObjectSource } from "./object-source.js";
import { Dependencies, forInputs, type WalkState } from "./walk-state.js";

/** A jump that the objects of one type at a merge path have to make. */
export interface JumpTask {
  readonly at: MergePathBuilder;
  readonly objectSource: ObjectSource;
  readonly type: CompositeType;
  readonly jump: SubgraphJump;
  /** The field that it is for, unless it only looks up the objects' types. */
  readonly source: FieldSource | undefined;
  /** Whether every type at the merge path makes the jump for this field. */
  readonly isCommon: boolean;
}

/** Gives a list of fields for each of the task's types. */
type PlanFields = (task: SelectionTask, state: WalkState) => ProjectedField[][];

const NO_CONTEXTS: readonly ContextValue[] = [];

/** Finds or makes the step for a jump, and has its inputs planned. */
export class StepMaker {
  readonly steps: FetchStep[] = [];
  private readonly ids = new Map<object, number>();

  constructor(
    private readonly graph: QueryGraph,
    private readonly planFields: PlanFields,
  ) {}

  stepFor(task: JumpTask, state: WalkState): FetchStep {
    const { at, objectSource, type, jump, source } = task;
    const { key, inputs } = jump;
    const dependencies = new Dependencies();
    dependencies.add(objectSource.fetch().steps, objectSource.round);
    const deadline = objectSource.round + jump.rounds - 1;
    const fields =
      key && inputs && this.planInputs(task, key, inputs, forInputs(state, deadline, dependencies));
    const contexts = source?.contextArguments.length
      ? source.contextArguments.map((argument) =>
          this.planContext(at, argument, forInputs(state, Number.POSITIVE_INFINITY, dependencies)),
        )
      : NO_CONTEXTS;
    let round = 1;
    for (const step of dependencies.steps) round = Math.max(round, step.round + 1);

    at.steps ??= new Map();
    const identity = this.identityOf(task, round, state);
    let step = at.steps.get(identity);
    if (!step) {
      const { mergePath } = at;
      step = {
        mergePath,
        subgraph: jump.subgraph,
        selectionSet: new SelectionSetBuilder(mergePath, key ? mergePath.type : type, undefined),
        representations: key && new Map(),
        contexts,
        dependencies: dependencies.steps,
        round,
        deferredFragment: state.deferredFragment,
        mutationIndex: state.mutationIndex,
      };
      at.steps.set(identity, step);
      this.steps.push(step);
    }
    step.dependencies = union(step.dependencies, dependencies.steps);
    if (key && fields) step.representations?.set(type, { owner: key.owner, fields });
    return step;
  }

  /** A source for the objects of an `@interfaceObject`: the subgraph that knows their types. */
  lookUpTypes(
    at: MergePathBuilder,
    objectSource: ObjectSource,
    jump: TypenameLookup,
    state: WalkState,
  ): ObjectSource {
    const { node, rounds } = jump;
    const addToPlan = (): FetchedObjects => {
      const task = { at, objectSource, type: node.type, jump, source: undefined, isCommon: true };
      const step = this.stepFor(task, state);
      step.selectionSet.possibleTypes = [...node.possibleTypes];
      return { selectionSet: step.selectionSet, steps: [step] };
    };
    return new ObjectSource(node, objectSource.round + rounds, addToPlan, objectSource);
  }

  /** Jumps with the same identity at one merge path share a step. */
  private identityOf(
    { type, jump: { subgraph, key }, source, isCommon }: JumpTask,
    round: number,
    { deferredFragment, mutationIndex }: WalkState,
  ): string {
    let identity = `${round} ${subgraph.id} ${this.idOf(key?.fields)}`;
    // One `@interfaceObject` stands for many types, and cannot give each a selection of its own.
    if (key?.owner !== type) identity += key && isCommon ? ` all${key.owner.id}` : ` t${type.id}`;
    else if (type.kind !== "object") identity += " interface";
    if (source?.requires) identity += ` r${this.idOf(source.requires)}`;
    if (source?.contextArguments.length) identity += ` c${this.idOf(source)}`;
    if (deferredFragment) identity += ` d${deferredFragment.id}`;
    return mutationIndex === 0 ? identity : `${identity} m${mutationIndex}`;
  }

  private idOf(object: object | undefined): number {
    return object ? remember(this.ids, object, () => this.ids.size + 1) : 0;
  }

  private planInputs(
    { at, objectSource, type }: JumpTask,
    key: Key,
    selection: Selection,
    state: WalkState,
  ): ProjectedField[] {
    const task = { at, objectSources: [objectSource], types: [type], selection };
    const inputs = this.planFields(task, state)[0] as ProjectedField[];
    const fetched = inputs.every(({ slot }) => slot) ? inputs : inputs.filter(({ slot }) => slot);
    return fetched.map((input) => this.asTakenBy(key, input));
  }

  /** A subgraph may be stricter about its inputs than the supergraph is. */
  private asTakenBy({ owner, subgraph }: Key, input: ProjectedField): ProjectedField {
    const { field, shape } = input;
    if (shape.nonNull[0]) return input;
    const sources = this.graph.declaredIn(subgraph, owner, field.name);
    if (!sources.some(({ typeText }) => typeText.endsWith("!"))) return input;
    return { ...input, shape: { ...shape, nonNull: shape.nonNull.with(0, true) } };
  }

  private planContext(
    start: MergePathBuilder,
    argument: ContextArgument,
    state: WalkState,
  ): ContextValue {
    for (let below = start; below.parent; below = below.parent) {
      const { parent: at, parentTypes: types } = below;
      const { mergePath, objectSources } = at;
      mergePath.unshared = true;
      if (!types.some(({ contexts }) => contexts.includes(argument.context))) continue;
      const selection = this.graph.fieldSets.selection(mergePath.type, [argument.selection]);
      const planned = this.planFields({ at, objectSources, types, selection }, state);
      const cases: Projection["cases"] = new Map(
        types.map((type, index) => [type, { fields: planned[index] ?? [], deferred: [] }]),
      );
      return { typeText: argument.typeText, projection: { mergePath, cases } };
    }
    throw cannotPlan(`Nothing above the argument "${argument.name}" sets its context.`);
  }
}
