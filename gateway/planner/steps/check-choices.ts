import { remember } from "../../../common/remember.js";
import type { Selection } from "../../operation/selection.js";
import type { Choice } from "./candidates.js";
import { cannotPlan } from "./cannot-plan.js";
import type { ObjectSource } from "./object-source.js";

/** Refuses the operation unless each choice has a candidate that can be trusted. */
export function checkChoices(choices: readonly Choice[], selection: Selection): void {
  for (const { field, types, candidates } of choices) {
    if (candidates.length > 0) continue;
    throw cannotPlan(`No subgraph can give "${types[0]?.name}.${field.name}" at this place.`);
  }
  if (selection.type.kind === "interface") checkInterfaceFields(choices, selection);
}

/**
 * Composition promises that an interface's field can be had for all of its implementations from
 * one subgraph's answer. Where a supergraph breaks that, its subgraphs disagree on what the
 * objects are, and merging their answers would mix two objects up.
 */
function checkInterfaceFields(choices: readonly Choice[], selection: Selection): void {
  const byName = new Map<string, Choice[]>();
  for (const choice of choices) remember(byName, choice.field.responseName, () => []).push(choice);
  for (const { responseName, name } of selection.caseFor(selection.type).fields) {
    const [first, ...others] = byName.get(responseName) ?? [];
    const servesAll = (objectSource: ObjectSource): boolean =>
      others.every(({ candidates }) =>
        candidates.some((it) => isOneAnswer(it.objectSource, objectSource)),
      );
    if (!first || first.candidates.some(({ objectSource }) => servesAll(objectSource))) continue;
    const field = `${selection.type.name}.${name}`;
    throw cannotPlan(`No one subgraph leads to "${field}" for all of its implementations.`);
  }
}

function isOneAnswer(a: ObjectSource, b: ObjectSource): boolean {
  return a === b || !(a.isRefetch || b.isRefetch);
}
