import type { WorkBudget } from "../../../server/document/work-budget.js";
import { type Field, isMetaField, type Selection, TYPENAME } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { GraphPath, SubgraphJump } from "../query-graph/graph-path.js";
import type { GraphNode } from "../query-graph/query-graph.js";
import type { Shortlist } from "./shortlist.js";
import { SubgraphSet } from "./subgraph-set.js";

/** What a selection would take from a node. Earlier members weigh more than any of the later. */
export class Cost {
  /** Fields that cannot be had from there at all. */
  unreachable = 0;
  rounds = 0;
  /** The subgraphs that have to be asked. */
  readonly subgraphs = new SubgraphSet();
  /** Of all `fields`, those that take a further request. */
  remote = 0;
  fields = 0;

  /** Adds a field that takes this jump, and whose own selection then costs `below`. */
  addField(jump: SubgraphJump, below: Cost): void {
    this.unreachable += below.unreachable;
    this.rounds = Math.max(this.rounds, jump.rounds + below.rounds);
    if (jump.rounds > 0) this.subgraphs.add(jump.subgraph);
    if (below.subgraphs.size > 0) this.subgraphs.addAll(below.subgraphs);
    this.remote += remoteFields(jump, below);
    this.fields += below.fields + 1;
  }

  add(other: Cost): void {
    this.unreachable += other.unreachable;
    this.rounds = Math.max(this.rounds, other.rounds);
    this.subgraphs.addAll(other.subgraphs);
    this.remote += other.remote;
    this.fields += other.fields;
  }
}

export const FREE = new Cost();

/**
 * Looks ahead when a field has several sources. Each selection is judged once for each node, and
 * each field by itself, so the work grows with their sum and not with their product.
 */
export class CostEstimator {
  private readonly known = new Map<GraphNode, Map<Selection, Cost>>();

  constructor(
    private readonly shortlist: Shortlist,
    private readonly budget: WorkBudget,
  ) {}

  below({ child }: GraphPath, { selection }: Field): Cost {
    return child && selection ? this.ofSelection(child, selection) : FREE;
  }

  private ofSelection(node: GraphNode, selection: Selection): Cost {
    let atNode = this.known.get(node);
    if (!atNode) {
      atNode = new Map();
      this.known.set(node, atNode);
    }
    let cost = atNode.get(selection);
    if (cost) return cost;

    cost = new Cost();
    for (const type of node.possibleTypes) {
      const { fields, deferred } = selection.caseFor(type);
      for (const field of fields) this.addCheapestPath(cost, node, type, field, selection);
      for (const later of deferred) cost.add(this.ofSelection(node, later.selection));
    }
    atNode.set(selection, cost);
    return cost;
  }

  private addCheapestPath(
    total: Cost,
    node: GraphNode,
    type: CompositeType,
    field: Field,
    parent: Selection,
  ): void {
    this.budget.spend(4);
    const needsType = node.isInterfaceObject && field.name === TYPENAME;
    if (field.denied || (isMetaField(field) && !needsType)) return;
    const { finder } = this.shortlist;
    let best: SubgraphJump | undefined;
    let belowBest = FREE;
    if (!field.selection) {
      best = finder.localPath(node, type, field.name) ?? finder.paths(node, type, field.name)[0];
    } else {
      for (const path of this.shortlist.paths(node, type, field, parent)) {
        const below = this.below(path, field);
        if (best && compare(path, below, best, belowBest) >= 0) continue;
        best = path;
        belowBest = below;
      }
    }

    const lookup = finder.typenameLookup(node);
    if (lookup) {
      const then = new Cost();
      this.addCheapestPath(then, lookup.node, type, field, parent);
      if (!best || compare(lookup, then, best, belowBest) < 0) [best, belowBest] = [lookup, then];
    }
    if (best) total.addField(best, belowBest);
    else total.unreachable++;
  }
}

function compare(a: SubgraphJump, belowA: Cost, b: SubgraphJump, belowB: Cost): number {
  return (
    belowA.unreachable - belowB.unreachable ||
    a.rounds + belowA.rounds - (b.rounds + belowB.rounds) ||
    subgraphCount(a, belowA) - subgraphCount(b, belowB) ||
    remoteFields(a, belowA) - remoteFields(b, belowB)
  );
}

function subgraphCount({ rounds, subgraph }: SubgraphJump, { subgraphs }: Cost): number {
  return subgraphs.size + (rounds > 0 && !subgraphs.has(subgraph) ? 1 : 0);
}

function remoteFields({ rounds }: SubgraphJump, below: Cost): number {
  return rounds > 0 ? below.fields + 1 : below.remote;
}
