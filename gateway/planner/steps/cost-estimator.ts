import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import { type Field, isMetaField, type Selection, TYPENAME } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import { MOST_ROUNDS } from "../query-graph/fewest-rounds.js";
import type { GraphNode } from "../query-graph/graph-node.js";
import type { GraphPath } from "../query-graph/path-finder.js";

/** What a selection would take from a node. Earlier members weigh more than any of the later. */
export interface Cost {
  /** Fields that cannot be had from there at all. */
  readonly unreachable: number;
  readonly rounds: number;
  /** The subgraphs that have to be asked. */
  readonly subgraphs: ReadonlySet<string>;
  /** Of all `fields`, those that take a further request. */
  readonly remote: number;
  readonly fields: number;
}

const FREE: Cost = { unreachable: 0, rounds: 0, subgraphs: new Set(), remote: 0, fields: 0 };
const UNREACHABLE: Cost = { ...FREE, unreachable: 1 };

/**
 * Looks ahead when a field has several sources. Each selection is judged once for each node, and
 * each field by itself, so the work grows with their sum and not with their product.
 */
export class CostEstimator {
  private readonly known = new Map<string, Cost>();

  constructor(private readonly budget: WorkBudget) {}

  below({ child }: GraphPath, { selection }: Field): Cost {
    return child && selection ? this.ofSelection(child, selection) : FREE;
  }

  private ofSelection(node: GraphNode, selection: Selection): Cost {
    return remember(this.known, `${node.id} ${selection.id}`, () => {
      const costs: Cost[] = [];
      for (const type of node.possibleTypes) {
        const { fields, deferred } = selection.caseFor(type);
        for (const field of fields) costs.push(this.ofField(node, type, field));
        for (const later of deferred) costs.push(this.ofSelection(node, later.selection));
      }
      return together(costs);
    });
  }

  private ofField(node: GraphNode, type: CompositeType, field: Field): Cost {
    this.budget.spend(4);
    const needsType = node.isInterfaceObject && field.name === TYPENAME;
    if (field.denied || (isMetaField(field) && !needsType)) return FREE;
    const options = node
      .pathFinder(type)
      .paths(field.name)
      .map((path) => after(path.rounds, path.source.subgraph.name, this.below(path, field)));
    const identified = node.isInterfaceObject && node.typenameLookup.within(MOST_ROUNDS);
    if (identified) {
      const then = this.ofField(identified.node, type, field);
      options.push(after(identified.rounds, identified.key.subgraph.name, then));
    }
    return options.sort(compare)[0] ?? UNREACHABLE;
  }
}

function after(rounds: number, subgraph: string, then: Cost): Cost {
  const fields = then.fields + 1;
  if (rounds === 0) return { ...then, fields };
  return {
    unreachable: then.unreachable,
    rounds: rounds + then.rounds,
    subgraphs: new Set([subgraph, ...then.subgraphs]),
    remote: fields,
    fields,
  };
}

function together(costs: readonly Cost[]): Cost {
  const total = { unreachable: 0, rounds: 0, subgraphs: new Set<string>(), remote: 0, fields: 0 };
  for (const { unreachable, rounds, subgraphs, remote, fields } of costs) {
    total.unreachable += unreachable;
    total.rounds = Math.max(total.rounds, rounds);
    total.remote += remote;
    total.fields += fields;
    for (const subgraph of subgraphs) total.subgraphs.add(subgraph);
  }
  return total;
}

function compare(a: Cost, b: Cost): number {
  return (
    a.unreachable - b.unreachable ||
    a.rounds - b.rounds ||
    a.subgraphs.size - b.subgraphs.size ||
    a.remote - b.remote
  );
}
