import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import { type Field, isMetaField, type Selection } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { ProjectedField, Projection, Slot } from "../plan.js";
import { MOST_ROUNDS } from "../routes/deepening.js";
import type { FieldSets } from "../routes/field-sets.js";
import type { Site } from "../routes/site.js";
import { checkChoices } from "./check-choices.js";
import { Chooser, type Decision } from "./chooser.js";
import { Draft } from "./draft.js";
import { type Candidate, findChoices } from "./find-choices.js";
import { type Opened, Origin } from "./origin.js";
import { Place } from "./place.js";
import { Needs, type Purpose, type Step } from "./step.js";
import { StepMaker, type Task } from "./step-maker.js";

type Project = (place: Place, selection: Selection, purpose: Purpose) => Projection;

/** Gives each field of a selection a slot, and a step that fills it. */
export class FieldPlanner {
  private readonly stepMaker: StepMaker;
  private readonly chooser: Chooser;

  constructor(
    fieldSets: FieldSets,
    private readonly budget: WorkBudget,
    private readonly project: Project,
  ) {
    this.stepMaker = new StepMaker(fieldSets, (task, purpose) => this.plan(task, purpose));
    this.chooser = new Chooser(budget);
  }

  get steps(): readonly Step[] {
    return this.stepMaker.steps;
  }

  plan(task: Task, purpose: Purpose): Map<CompositeType, ProjectedField[]> {
    const { place, origins, types, selection } = task;
    const planned = new Map(types.map((type) => [type, new Map<Field, ProjectedField>()]));
    const wishes = new Map<Field, CompositeType[]>();
    for (const [type, fields] of planned) {
      for (const field of selection.caseFor(type).fields) {
        this.budget.spend(12 + 4 * origins.length);
        const supply = purpose.isClientField ? undefined : place.supplyOf(type, field, purpose);
        fields.set(field, { field, shape: field.shape, slot: supply?.slot, child: supply?.child });
        if (supply) purpose.needs.add(supply.needs.steps, supply.needs.level);
        else if (!field.denied && !isMetaField(field)) remember(wishes, field, () => []).push(type);
      }
    }

    const choices = [...wishes].flatMap(([field, askers]) => {
      const wish = { field, types: askers, isCommon: askers.length === place.types.length };
      return findChoices(wish, origins, purpose.deadline);
    });
    const isMutation = !place.above && place.mergePath.type.rootOf === "mutation";
    for (const decision of inOrderOfArrival(
      this.chooser.decide(checkChoices(choices, selection)),
    )) {
      const { field } = decision;
      const stage = isMutation ? indexIn(selection, field) : purpose.stage;
      const projected = this.commit(place, decision, { ...purpose, stage });
      for (const type of decision.types) planned.get(type)?.set(field, projected);
    }
    return new Map([...planned].map(([type, fields]) => [type, [...fields.values()]]));
  }

  private commit(place: Place, decision: Decision, purpose: Purpose): ProjectedField {
    const { field, types, candidates } = decision;
    const [best] = candidates;
    const slot = place.slotFor(field, purpose);
    const needs = new Needs();
    let child: Projection | undefined;
    this.budget.spend(10);
    if (field.selection) {
      const below = new Place(field.selection.type, { place, slot, types });
      this.addOrigins(below, decision, slot, purpose);
      needs.add(below.origins[0]?.open().steps ?? [], best.level);
      child = this.project(below, field.selection, { ...purpose, needs });
    } else {
      needs.add(this.pick(place, decision, best, { slot, child: undefined }, purpose), best.level);
    }

    purpose.needs.add(needs.steps, needs.level);
    if (!purpose.isClientField || canBeInput(field)) {
      const supply = { slot, child, needs, deferredFragment: purpose.deferredFragment };
      const { site } = best.origin;
      for (const type of site.isOpaque ? [site.type, ...types] : types) {
        place.offer(type, field, supply);
      }
    }
    return { field, shape: field.shape, slot, child };
  }

  private addOrigins(below: Place, decision: Decision, slot: Slot, purpose: Purpose): void {
    const place = below.above?.place as Place;
    // A mutation must run once, and a subscription has one source.
    const mayRepeat = decision.types.every(({ rootOf = "query" }) => rootOf === "query");
    const candidates = mayRepeat ? decision.candidates : decision.candidates.slice(0, 1);
    for (const candidate of candidates) {
      const site = candidate.ways[0].child as Site;
      const { level } = candidate;
      if (below.origins.some((other) => other.site === site && other.level <= level)) continue;
      const origin = new Origin(site, level, () => {
        const isTyped = site.type.kind !== "object" && !site.isOpaque;
        const draft = new Draft(
          below.mergePath,
          site.type,
          isTyped ? [...site.members] : undefined,
        );
        const steps = this.pick(place, decision, candidate, { slot, child: draft }, purpose);
        return { draft, steps };
      });
      below.origins.push(origin);
      if (site.isOpaque) this.addIdentifier(below, origin, purpose);
    }
  }

  /** The subgraph that has the entity interface can tell what an `@interfaceObject` really is. */
  private addIdentifier(place: Place, origin: Origin, purpose: Purpose): void {
    const found = origin.site.identification.within(MOST_ROUNDS);
    if (!found) return;
    const { key, site, rounds } = found;
    const level = origin.level + rounds;
    const ask = (): Opened => {
      const { subgraph } = key;
      const move = { place, origin, type: site.type, subgraph, key, level, isCommon: true };
      const step = this.stepMaker.stepFor(move, purpose);
      step.draft.possibleTypes = [...site.members];
      return { draft: step.draft, steps: [step] };
    };
    place.origins.push(new Origin(site, level, ask, origin));
  }

  /** Adds the field to the subgraph's selection, and returns the steps that bring its value. */
  private pick(
    place: Place,
    { field, types, isCommon }: Decision,
    { origin, ways, level }: Candidate,
    into: { slot: Slot; child: Draft | undefined },
    purpose: Purpose,
  ): readonly Step[] {
    const { draft, steps } = origin.open();
    const hops = new Set<Step>();
    const askers = origin.site.isOpaque ? [origin.site.type] : types;
    askers.forEach((type, index) => {
      const { source, key, rounds } = ways[index] ?? ways[0];
      const move = { place, origin, type, subgraph: source.subgraph, key, level, source, isCommon };
      const step = rounds > 0 ? this.stepMaker.stepFor(move, purpose) : undefined;
      (step?.draft ?? draft).add({ field, source, ...into });
      if (step) hops.add(step);
    });
    return hops.size > 0 ? [...hops] : steps;
  }
}

/** Early leaves first, so that later steps find their inputs among the client's own fields. */
function inOrderOfArrival(decisions: Decision[]): Decision[] {
  const rank = ({ candidates, field }: Decision): number =>
    2 * candidates[0].level + (field.selection ? 1 : 0);
  return decisions.sort((a, b) => rank(a) - rank(b));
}

/** The client's copy of an enum loses its `@inaccessible` values, and a directive may change one. */
function canBeInput({ shape, directiveText, around }: Field): boolean {
  return shape.leaf?.hiddenValues.length === 0 && directiveText === "" && around.length === 0;
}

function indexIn(selection: Selection, field: Field): number {
  return selection.caseFor(selection.type).fields.indexOf(field);
}
