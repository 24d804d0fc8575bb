import type { WorkBudget } from "../../../server/document/work-budget.js";
import type { Subgraph } from "../../supergraph/supergraph.js";
import { CostEstimator } from "./cost-estimator.js";
import type { Candidate, Choice } from "./find-choices.js";

export interface Decision extends Choice {
  /** The best first. */
  readonly candidates: readonly [Candidate, ...Candidate[]];
}

/** Ranks a field's candidates: fewest rounds, then fewest requests. */
export class SourceChooser {
  private readonly estimator: CostEstimator;
  /** The requests that the plan has so far, by subgraph and round. */
  private readonly requests = new Set<string>();

  constructor(budget: WorkBudget) {
    this.estimator = new CostEstimator(budget);
  }

  /** Fields that have no choice go first, so that the others can join their requests. */
  decide(choices: readonly Decision[]): Decision[] {
    const undecided = choices.filter(({ candidates }) => candidates.length > 1);
    for (const { candidates } of choices) if (candidates.length === 1) this.note(candidates[0]);
    if (undecided.length === 0) return [...choices];

    const offers = new Map<Subgraph, number>();
    for (const { paths } of undecided.flatMap(({ candidates }) => candidates)) {
      const { subgraph } = paths[0].source;
      offers.set(subgraph, (offers.get(subgraph) ?? 0) + 1);
    }
    return choices.map((choice) =>
      choice.candidates.length > 1 ? this.rank(choice, offers) : choice,
    );
  }

  private rank(choice: Decision, offers: ReadonlyMap<Subgraph, number>): Decision {
    const [best, ...others] = choice.candidates
      .map((candidate) => ({ candidate, costs: this.costs(choice, candidate, offers) }))
      .sort((a, b) => firstDifference(a.costs, b.costs))
      .map(({ candidate }) => candidate) as [Candidate, ...Candidate[]];
    this.note(best);
    return { ...choice, candidates: [best, ...others] };
  }

  private costs(
    { field, isCommon }: Choice,
    candidate: Candidate,
    offers: ReadonlyMap<Subgraph, number>,
  ): number[] {
    const { objectSource, paths, round } = candidate;
    const below = this.estimator.below(paths[0], field);
    const isAsked =
      paths[0].rounds === 0 ? objectSource.isFetched : this.requests.has(requestOf(candidate));
    return [
      below.unreachable,
      // An `@interfaceObject` would resolve the field for types that are not asked for it.
      Number(objectSource.node.isInterfaceObject && !isCommon),
      Number(objectSource.isRefetch),
      round + below.rounds,
      Number(!isAsked) + below.subgraphs.size,
      below.remote,
      round,
      -(offers.get(paths[0].source.subgraph) ?? 0),
    ];
  }

  private note(candidate: Candidate): void {
    if (candidate.paths[0].rounds > 0) this.requests.add(requestOf(candidate));
  }
}

function requestOf({ round, paths }: Candidate): string {
  return `${round} ${paths[0].source.subgraph.name}`;
}

function firstDifference(a: readonly number[], b: readonly number[]): number {
  return a.map((cost, index) => cost - (b[index] ?? 0)).find(Boolean) ?? 0;
}
