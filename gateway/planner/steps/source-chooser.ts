import { sortSmall } from "../sort-small.js";
import type { Candidate, Choice } from "./candidates.js";
import type { CostEstimator } from "./cost-estimator.js";
import { SubgraphSet } from "./subgraph-set.js";

/** Ranks each field's candidates: fewest rounds, then fewest requests. */
export class SourceChooser {
  /** By round, the subgraphs that the plan asks so far. */
  private readonly requests: (SubgraphSet | undefined)[] = [];

  constructor(private readonly estimator: CostEstimator) {}

  /** Puts each choice's best candidate first. */
  decide(choices: readonly Choice[]): void {
    /** By a subgraph's id, how many candidates of the undecided fields it has. */
    const offers: number[] = [];
    // Fields with one candidate go first, so that the others can join their requests.
    for (const { candidates } of choices) {
      if (candidates.length === 1) this.note(candidates[0] as Candidate);
      else for (const { path } of candidates) offers[path.subgraph.id] = offersOf(path, offers) + 1;
    }
    for (const choice of choices) if (choice.candidates.length > 1) this.rank(choice, offers);
  }

  private rank({ field, candidates, isCommon }: Choice, offers: readonly number[]): void {
    if (field.selection) {
      for (const it of candidates) it.below = this.estimator.below(it.path, field);
      sortSmall(candidates, (a, b) => this.compare(a, b, isCommon, offers));
    } else {
      // Only a field with a selection has a use for its other candidates.
      candidates[0] = candidates.reduce((best, next) =>
        this.compare(next, best, isCommon, offers) < 0 ? next : best,
      );
    }
    this.note(candidates[0] as Candidate);
  }

  private compare(
    a: Candidate,
    b: Candidate,
    isCommon: boolean,
    offers: readonly number[],
  ): number {
    const { objectSource: fromA } = a;
    const { objectSource: fromB } = b;
    return (
      a.below.unreachable - b.below.unreachable ||
      // An `@interfaceObject` would resolve the field for types that are not asked for it.
      (isCommon ? 0 : falseFirst(fromA.node.isInterfaceObject, fromB.node.isInterfaceObject)) ||
      falseFirst(fromA.isRefetch, fromB.isRefetch) ||
      a.round + a.below.rounds - (b.round + b.below.rounds) ||
      this.newRequests(a) - this.newRequests(b) ||
      a.below.remote - b.below.remote ||
      a.round - b.round ||
      offersOf(b.path, offers) - offersOf(a.path, offers)
    );
  }

  private newRequests({ objectSource, path, round, below }: Candidate): number {
    const isAsked =
      path.rounds === 0 ? objectSource.isFetched : this.requests[round]?.has(path.subgraph);
    return below.subgraphs.size + (isAsked ? 0 : 1);
  }

  private note({ path, round }: Candidate): void {
    if (path.rounds === 0) return;
    this.requests[round] ??= new SubgraphSet();
    this.requests[round].add(path.subgraph);
  }
}

function offersOf({ subgraph }: Candidate["path"], offers: readonly number[]): number {
  return offers[subgraph.id] ?? 0;
}

function falseFirst(a: boolean, b: boolean): number {
  return (a ? 1 : 0) - (b ? 1 : 0);
}
