import type { WorkBudget } from "../../../server/document/work-budget.js";
import { type Field, isMetaField } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { ProjectedField } from "../plan.js";
import { type Candidate, type Choice, findCandidates, fitsChoice } from "./candidates.js";
import type { SelectionTask } from "./merge-path-builder.js";
import type { Shortlist } from "./shortlist.js";
import type { WalkState } from "./walk-state.js";

/**
 * Lists the fields of each of the task's types, and a choice for each field that still has to be
 * fetched. An input that the plan fetches anyway is taken from there.
 */
export function collectChoices(
  task: SelectionTask,
  state: WalkState,
  shortlist: Shortlist,
  budget: WorkBudget,
): { fields: ProjectedField[][]; choices: Choice[] } {
  const { at, objectSources, types, selection } = task;
  const { dependencies, deadline } = state;
  const choices: Choice[] = [];
  const byField = types.length > 1 ? new Map<Field, Choice[]>() : undefined;
  const fields = types.map((type) =>
    selection.caseFor(type).fields.map((field): ProjectedField => {
      budget.spend(12 + 4 * objectSources.length);
      const fetched = dependencies && at.findFetched(type, field, state);
      if (fetched) dependencies.add(fetched.steps, fetched.round);
      if (fetched || field.denied || isMetaField(field)) {
        return { field, shape: field.shape, slot: fetched?.slot, child: fetched?.child };
      }
      const candidates = findCandidates(shortlist, task, type, field, deadline);
      if (byField) return joinChoice(byField, field, type, candidates).projected;
      const choice = makeChoice(field, type, candidates, undefined);
      choice.isCommon = at.types.length === 1;
      choices.push(choice);
      return choice.projected;
    }),
  );
  for (const ofField of byField?.values() ?? []) {
    const typeCount = ofField.reduce((sum, choice) => sum + choice.types.length, 0);
    for (const choice of ofField) {
      choice.isCommon = typeCount === at.types.length;
      choices.push(choice);
    }
  }
  return { fields, choices };
}

function joinChoice(
  byField: Map<Field, Choice[]>,
  field: Field,
  type: CompositeType,
  candidates: Candidate[],
): Choice {
  const known = byField.get(field) ?? [];
  let choice = known.find((other) => fitsChoice(other, type, candidates));
  if (choice) choice.types.push(type);
  else {
    choice = makeChoice(field, type, candidates, known[0]);
    known.push(choice);
    byField.set(field, known);
  }
  return choice;
}

function makeChoice(
  field: Field,
  type: CompositeType,
  candidates: Candidate[],
  first: Choice | undefined,
): Choice {
  const projected = { field, shape: field.shape, slot: undefined, child: undefined };
  return { field, types: [type], candidates, isCommon: false, projected, first };
}
