import { remember } from "../../../common/remember.js";
import type { Selection } from "../../operation/selection.js";
import type {
  CompositeType,
  ContextArgument,
  FieldSource,
  Key,
  Subgraph,
} from "../../supergraph/supergraph.js";
import type { ContextValue, ProjectedField, Projection } from "../plan.js";
import type { FieldSets } from "../query-graph/field-sets.js";
import { cannotPlan } from "./cannot-plan.js";
import { Dependencies, type FetchStep, type WalkState } from "./fetch-step.js";
import type { MergePathBuilder } from "./merge-path-builder.js";
import type { ObjectSource } from "./object-source.js";
import { SelectionSetBuilder } from "./selection-set-builder.js";

/** A jump from an object source to a subgraph, for the objects of one type. */
export interface EntityJump {
  readonly at: MergePathBuilder;
  readonly objectSource: ObjectSource;
  readonly type: CompositeType;
  readonly subgraph: Subgraph;
  readonly key: Key | undefined;
  readonly round: number;
  /** The field that it is for, unless it only identifies the objects. */
  readonly source?: FieldSource;
  /** Whether every type at the merge path makes the jump for this field. */
  readonly isCommon: boolean;
}

/** What is planned at a merge path, from some of its object sources and for some of its types. */
export interface SelectionTask {
  readonly at: MergePathBuilder;
  readonly objectSources: readonly ObjectSource[];
  readonly types: readonly CompositeType[];
  readonly selection: Selection;
}

type PlanFields = (task: SelectionTask, state: WalkState) => Map<CompositeType, ProjectedField[]>;

/** Makes the steps that jumps need, and has their inputs planned. */
export class StepMaker {
  readonly steps: FetchStep[] = [];
  private readonly setIds = new Map<object | undefined, number>();

  constructor(
    private readonly fieldSets: FieldSets,
    private readonly planFields: PlanFields,
  ) {}

  stepFor(jump: EntityJump, state: WalkState): FetchStep {
    const { at, objectSource, type, subgraph, key, source } = jump;
    const dependencies = new Dependencies();
    dependencies.add(objectSource.fetch().steps, objectSource.round);
    const inputs: WalkState = {
      ...state,
      isClientField: false,
      deadline: jump.round - 1,
      dependencies,
    };
    const fields = key && this.planInputs(jump, key, inputs);
    const contexts = (source?.contextArguments ?? []).map((argument) =>
      this.planContext(at, argument, { ...inputs, deadline: Number.POSITIVE_INFINITY }),
    );
    let earliest = 1;
    for (const step of dependencies.steps) earliest = Math.max(earliest, step.round + 1);

    const step = remember(at.steps, this.keyOf(jump, earliest, state), () => {
      const { mergePath } = at;
      const made: FetchStep = {
        mergePath,
        subgraph,
        selectionSet: new SelectionSetBuilder(mergePath, key ? mergePath.type : type, undefined),
        representations: key && new Map(),
        contexts,
        dependencies: new Set(),
        round: earliest,
        deferredFragment: state.deferredFragment,
        mutationIndex: state.mutationIndex,
      };
      this.steps.push(made);
      return made;
    });
    for (const earlier of dependencies.steps) step.dependencies.add(earlier);
    if (key && fields) step.representations?.set(type, { owner: key.owner, fields });
    return step;
  }

  /** Jumps with the same key here share a step. */
  private keyOf(
    { type, subgraph, key, source, isCommon }: EntityJump,
    round: number,
    { deferredFragment, mutationIndex }: WalkState,
  ): string {
    const idOf = (set: object | undefined): number =>
      remember(this.setIds, set, () => this.setIds.size);
    // One `@interfaceObject` stands for many types, and cannot give each a selection of its own.
    const types =
      key?.owner === type ? type.kind : key && isCommon ? `all ${key.owner.id}` : type.id;
    const context = source?.contextArguments.length ? idOf(source) : "";
    const inputs = `${idOf(key?.fields)} ${idOf(source?.requires)} ${context}`;
    return `${round} ${deferredFragment?.id} ${mutationIndex} ${types} ${inputs} ${subgraph.name}`;
  }

  private planInputs(jump: EntityJump, key: Key, state: WalkState): ProjectedField[] {
    const { at, objectSource, type, subgraph, source } = jump;
    const sets = source?.requires ? [key.fields, source.requires] : [key.fields];
    const selection = this.fieldSets.input(type, sets, subgraph);
    const task = { at, objectSources: [objectSource], types: [type], selection };
    const fields = this.planFields(task, state).get(type) ?? [];
    return fields
      .filter(({ slot }) => slot)
      .map((input) => (isNonNullIn(key, input) ? asNonNull(input) : input));
  }

  private planContext(
    below: MergePathBuilder,
    argument: ContextArgument,
    state: WalkState,
  ): ContextValue {
    for (let { parent } = below; parent; { parent } = parent.at) {
      const { at, types } = parent;
      at.mergePath.unshared = true;
      if (!types.some(({ contexts }) => contexts.includes(argument.context))) continue;
      const selection = this.fieldSets.selection(at.mergePath.type, [argument.selection]);
      const planned = this.planFields(
        { at, objectSources: at.objectSources, types, selection },
        state,
      );
      const cases: Projection["cases"] = new Map(
        [...planned].map(([type, fields]) => [type, { fields, deferred: [] }]),
      );
      return { typeText: argument.typeText, projection: { mergePath: at.mergePath, cases } };
    }
    throw cannotPlan(`Nothing above the argument "${argument.name}" sets its context.`);
  }
}

/** A subgraph may be stricter about its inputs than the supergraph is. */
function isNonNullIn({ owner, subgraph }: Key, { field }: ProjectedField): boolean {
  const sources = owner.fields.get(field.name)?.sources ?? [];
  return sources.some((source) => source.subgraph === subgraph && source.typeText.endsWith("!"));
}

function asNonNull(input: ProjectedField): ProjectedField {
  const { shape } = input;
  if (shape.nonNull[0]) return input;
  return { ...input, shape: { ...shape, nonNull: shape.nonNull.with(0, true) } };
}
