import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { GraphPath } from "../query-graph/path-finder.js";
import type { ObjectSource } from "./object-source.js";

/** One way to get a field, from one object source. */
export interface Candidate {
  readonly objectSource: ObjectSource;
  /** One for each type of the choice. They differ only in their keys and inputs. */
  readonly paths: [GraphPath, ...GraphPath[]];
  /** The round in which the value would arrive. */
  readonly round: number;
}

/** A field, for the types that all have the same candidates and so are planned once. */
export interface Choice {
  readonly field: Field;
  readonly types: CompositeType[];
  readonly candidates: readonly Candidate[];
  /** Whether every type at the merge path is asked for the field. */
  readonly isCommon: boolean;
}

export interface RequestedField {
  readonly field: Field;
  readonly types: readonly CompositeType[];
  readonly isCommon: boolean;
}

export function findChoices(
  { field, types, isCommon }: RequestedField,
  objectSources: readonly ObjectSource[],
  deadline: number,
): Choice[] {
  const choices = new Map<string, Choice>();
  for (const type of types) {
    const candidates = candidatesFor(type, field, objectSources, deadline);
    const signature = types.length > 1 ? signatureOf(type, candidates, objectSources) : "";
    const choice = remember(choices, signature, () => ({ field, types: [], candidates, isCommon }));
    if (choice.types.push(type) === 1) continue;
    candidates.forEach(({ paths }, index) => {
      choice.candidates[index]?.paths.push(paths[0]);
    });
  }
  return [...choices.values()];
}

function candidatesFor(
  type: CompositeType,
  field: Field,
  objectSources: readonly ObjectSource[],
  deadline: number,
): Candidate[] {
  const candidates: Candidate[] = [];
  for (const objectSource of objectSources) {
    for (const path of objectSource.node.pathFinder(type).paths(field.name)) {
      const round = objectSource.round + path.rounds;
      if (round > deadline) continue;
      const candidate: Candidate = { objectSource, paths: [path], round };
      const isAtHand =
        path.rounds === 0 && objectSource.isFetched && !objectSource.node.isInterfaceObject;
      if (isAtHand && !field.selection) return [candidate];
      candidates.push(candidate);
    }
  }
  return candidates;
}

function signatureOf(
  type: CompositeType,
  candidates: readonly Candidate[],
  objectSources: readonly ObjectSource[],
): string {
  let text = type.contexts.join();
  for (const { objectSource, paths, round } of candidates) {
    const { source, child } = paths[0];
    text += `;${objectSources.indexOf(objectSource)} ${round} ${child?.id} ${source.subgraph.name}`;
  }
  return text;
}
