import type { Place, Problem } from "../common/problem.js";
import type { ClientTotal } from "../common/usage/client-totals.js";

/** A place in one subgraph's schema. */
export interface SubgraphPlace {
  readonly subgraph: string;
  readonly place: Place;
}

/** One thing that composition or a check has to say. */
export interface Finding extends Problem {
  /** Only an error makes a command fail. */
  readonly severity: "error" | "warning" | "info";
  /** A stable name for the kind of finding, such as `FIELD_REMOVED`. */
  readonly code: string;
  readonly subgraph?: string;
  /** The other places that take part, when subgraphs disagree. */
  readonly related?: readonly SubgraphPlace[];
  /** The schema coordinate, such as `Product.reviews(first:)`. */
  readonly coordinate?: string;
  /** Set when the finding is a change to the API schema. */
  readonly change?: "breaking" | "dangerous" | "safe";
  /** The names of the operations that are affected. */
  readonly operations?: readonly string[];
  /** Who has used what a change concerns, by the usage files. */
  readonly clients?: readonly ClientTotal[];
}

/** A fault in the input as a finding. One that already is a finding keeps its details. */
export function findingOfProblem(problem: Problem): Finding {
  return { severity: "error", code: "INVALID_INPUT", ...problem };
}
