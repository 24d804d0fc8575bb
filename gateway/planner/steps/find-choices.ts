import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { Way } from "../routes/reach.js";
import type { Origin } from "./origin.js";

/** One way to get a field, from one origin. */
export interface Candidate {
  readonly origin: Origin;
  /** One for each type of the choice. They differ only in their keys and inputs. */
  readonly ways: [Way, ...Way[]];
  /** The round in which the value would arrive. */
  readonly level: number;
}

/** A field, for the types that all have the same candidates and so are planned once. */
export interface Choice {
  readonly field: Field;
  readonly types: CompositeType[];
  readonly candidates: readonly Candidate[];
  /** Whether every type at the merge path is asked for the field. */
  readonly isCommon: boolean;
}

export interface Wish {
  readonly field: Field;
  readonly types: readonly CompositeType[];
  readonly isCommon: boolean;
}

export function findChoices(
  { field, types, isCommon }: Wish,
  origins: readonly Origin[],
  deadline: number,
): Choice[] {
  const choices = new Map<string, Choice>();
  for (const type of types) {
    const candidates = candidatesFor(type, field, origins, deadline);
    const signature = types.length > 1 ? signatureOf(type, candidates, origins) : "";
    const choice = remember(choices, signature, () => ({ field, types: [], candidates, isCommon }));
    if (choice.types.push(type) === 1) continue;
    candidates.forEach(({ ways }, index) => {
      choice.candidates[index]?.ways.push(ways[0]);
    });
  }
  return [...choices.values()];
}

function candidatesFor(
  type: CompositeType,
  field: Field,
  origins: readonly Origin[],
  deadline: number,
): Candidate[] {
  const candidates: Candidate[] = [];
  for (const origin of origins) {
    for (const way of origin.site.reach(type).ways(field.name)) {
      const level = origin.level + way.rounds;
      if (level > deadline) continue;
      const candidate: Candidate = { origin, ways: [way], level };
      const isAtHand = way.rounds === 0 && origin.isOpen && !origin.site.isOpaque;
      if (isAtHand && !field.selection) return [candidate];
      candidates.push(candidate);
    }
  }
  return candidates;
}

function signatureOf(
  type: CompositeType,
  candidates: readonly Candidate[],
  origins: readonly Origin[],
): string {
  let text = type.contexts.join();
  for (const { origin, ways, level } of candidates) {
    const { source, child } = ways[0];
    text += `;${origins.indexOf(origin)} ${level} ${child?.id} ${source.subgraph.name}`;
  }
  return text;
}
