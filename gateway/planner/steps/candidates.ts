import type { Field } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { ProjectedField } from "../plan.js";
import type { GraphPath } from "../query-graph/graph-path.js";
import type { PathFinder } from "../query-graph/path-finder.js";
import { type Cost, FREE } from "./cost-estimator.js";
import type { SelectionTask } from "./merge-path-builder.js";
import type { ObjectSource } from "./object-source.js";
import type { Shortlist } from "./shortlist.js";

/** One way to get a field: a path from one of the object sources. */
export interface Candidate {
  readonly objectSource: ObjectSource;
  readonly path: GraphPath;
  /** The round in which the value would arrive. */
  readonly round: number;
  /** What the field's selection would cost from there. Estimated only if there is a choice. */
  below: Cost;
}

/** A field, for the types that all have the same candidates and so are planned once. */
export interface Choice {
  readonly field: Field;
  readonly types: CompositeType[];
  /** The first type's. Those of the others differ only in their keys and inputs. */
  readonly candidates: Candidate[];
  /** Whether every type at the merge path is asked for the field. */
  isCommon: boolean;
  /** Gets its slot and its child when the field is planned. */
  readonly projected: { -readonly [Key in keyof ProjectedField]: ProjectedField[Key] };
  /** The field's first choice, if this is a later one. */
  readonly first: Choice | undefined;
}

export function findCandidates(
  shortlist: Shortlist,
  { objectSources, selection }: SelectionTask,
  type: CompositeType,
  field: Field,
  deadline: number,
): Candidate[] {
  const { finder } = shortlist;
  // Nothing is better than a leaf that comes along with the objects.
  if (!field.selection) {
    for (const objectSource of objectSources) {
      const { node, round } = objectSource;
      if (!objectSource.isFetched || node.isInterfaceObject || round > deadline) continue;
      const path = finder.localPath(node, type, field.name);
      if (path) return [{ objectSource, path, round, below: FREE }];
    }
  }
  const candidates: Candidate[] = [];
  for (const objectSource of objectSources) {
    const { node } = objectSource;
    // An input may have only one path that meets its deadline.
    const paths = Number.isFinite(deadline)
      ? finder.paths(node, type, field.name)
      : shortlist.paths(node, type, field, selection);
    // Under an interface, `checkChoices` has to see all that each source leads to.
    const isSpare = objectSource.isRefetch && selection.type.kind === "object";
    for (const path of paths) {
      const round = objectSource.round + path.rounds;
      if (round > deadline || (isSpare && hasBetter(candidates, path, round))) continue;
      candidates.push({ objectSource, path, round, below: FREE });
    }
  }
  return candidates;
}

/** Whether a candidate gets the same, and as early if that matters, without fetching the objects again. */
function hasBetter(candidates: readonly Candidate[], { child }: GraphPath, round: number): boolean {
  for (const other of candidates) {
    const { isRefetch, node } = other.objectSource;
    if (isRefetch || node.isInterfaceObject || other.path.child !== child) continue;
    if (!child || other.round <= round) return true;
  }
  return false;
}

/** Whether a type with these candidates can be planned along with the choice's types. */
export function fitsChoice(choice: Choice, type: CompositeType, candidates: Candidate[]): boolean {
  return (
    candidates.length === choice.candidates.length &&
    candidates.every(({ objectSource, path }, index) => {
      const other = choice.candidates[index] as Candidate;
      return objectSource === other.objectSource && isAlike(path, other.path);
    }) &&
    type.contexts.join() === choice.types[0]?.contexts.join()
  );
}

/** The path that a candidate stands for with another of its choice's types. */
export function pathFor(
  finder: PathFinder,
  { objectSource: { node }, path }: Candidate,
  type: CompositeType,
  { name }: Field,
): GraphPath {
  const own =
    path.rounds === 0
      ? finder.localPath(node, type, name)
      : finder.paths(node, type, name).find((other) => isAlike(path, other));
  return own as GraphPath;
}

function isAlike(a: GraphPath, b: GraphPath): boolean {
  return a.subgraph === b.subgraph && a.rounds === b.rounds && a.child === b.child;
}
