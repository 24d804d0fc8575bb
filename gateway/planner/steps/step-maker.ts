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
import type { FieldSets } from "../routes/field-sets.js";
import { cannotPlan } from "./cannot-plan.js";
import { Draft } from "./draft.js";
import type { Origin } from "./origin.js";
import type { Place } from "./place.js";
import { Needs, type Purpose, type Step } from "./step.js";

/** A move from an origin to a subgraph, for the objects of one type. */
export interface Move {
  readonly place: Place;
  readonly origin: Origin;
  readonly type: CompositeType;
  readonly subgraph: Subgraph;
  readonly key: Key | undefined;
  readonly level: number;
  /** The field that it is for, unless it only identifies the objects. */
  readonly source?: FieldSource;
  /** Whether every type at the merge path makes the move for this field. */
  readonly isCommon: boolean;
}

/** What is planned at a place, from some of its origins and for some of its types. */
export interface Task {
  readonly place: Place;
  readonly origins: readonly Origin[];
  readonly types: readonly CompositeType[];
  readonly selection: Selection;
}

type PlanFields = (task: Task, purpose: Purpose) => Map<CompositeType, ProjectedField[]>;

/** Makes the steps that moves need, and has their inputs planned. */
export class StepMaker {
  readonly steps: Step[] = [];
  private readonly setIds = new Map<object | undefined, number>();

  constructor(
    private readonly fieldSets: FieldSets,
    private readonly planFields: PlanFields,
  ) {}

  stepFor(move: Move, purpose: Purpose): Step {
    const { place, origin, type, subgraph, key, source } = move;
    const needs = new Needs();
    needs.add(origin.open().steps, origin.level);
    const inputs: Purpose = { ...purpose, isClientField: false, deadline: move.level - 1, needs };
    const fields = key && this.planInputs(move, key, inputs);
    const contexts = (source?.contextArguments ?? []).map((argument) =>
      this.planContext(place, argument, { ...inputs, deadline: Number.POSITIVE_INFINITY }),
    );
    let round = 1;
    for (const step of needs.steps) round = Math.max(round, step.round + 1);

    const step = remember(place.steps, this.keyOf(move, round, purpose), () => {
      const { mergePath } = place;
      const made: Step = {
        mergePath,
        subgraph,
        draft: new Draft(mergePath, key ? mergePath.type : type, undefined),
        representations: key && new Map(),
        contexts,
        needs: new Set(),
        round,
        deferredFragment: purpose.deferredFragment,
        stage: purpose.stage,
      };
      this.steps.push(made);
      return made;
    });
    for (const earlier of needs.steps) step.needs.add(earlier);
    if (key && fields) step.representations?.set(type, { owner: key.owner, fields });
    return step;
  }

  /** Moves with the same key here share a step. */
  private keyOf(
    { type, subgraph, key, source, isCommon }: Move,
    round: number,
    { deferredFragment, stage }: Purpose,
  ): string {
    const idOf = (set: object | undefined): number =>
      remember(this.setIds, set, () => this.setIds.size);
    // One `@interfaceObject` stands for many types, and cannot give each a selection of its own.
    const types =
      key?.owner === type ? type.kind : key && isCommon ? `all ${key.owner.id}` : type.id;
    const context = source?.contextArguments.length ? idOf(source) : "";
    const inputs = `${idOf(key?.fields)} ${idOf(source?.requires)} ${context}`;
    return `${round} ${deferredFragment?.id} ${stage} ${types} ${inputs} ${subgraph.name}`;
  }

  private planInputs(move: Move, key: Key, purpose: Purpose): ProjectedField[] {
    const { place, origin, type, subgraph, source } = move;
    const sets = source?.requires ? [key.fields, source.requires] : [key.fields];
    const selection = this.fieldSets.input(type, sets, subgraph);
    const task = { place, origins: [origin], types: [type], selection };
    const fields = this.planFields(task, purpose).get(type) ?? [];
    return fields
      .filter(({ slot }) => slot)
      .map((input) => (isNonNullIn(key, input) ? asNonNull(input) : input));
  }

  private planContext(below: Place, argument: ContextArgument, purpose: Purpose): ContextValue {
    for (let { above } = below; above; { above } = above.place) {
      const { place, types } = above;
      place.mergePath.unshared = true;
      if (!types.some(({ contexts }) => contexts.includes(argument.context))) continue;
      const selection = this.fieldSets.selection(place.mergePath.type, [argument.selection]);
      const planned = this.planFields({ place, origins: place.origins, types, selection }, purpose);
      const cases: Projection["cases"] = new Map(
        [...planned].map(([type, fields]) => [type, { fields, deferred: [] }]),
      );
      return { typeText: argument.typeText, projection: { mergePath: place.mergePath, cases } };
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
