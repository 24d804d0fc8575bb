import { remember } from "../../../common/remember.js";
import type { Field, Selection } from "../../operation/selection.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { GraphPath } from "../query-graph/graph-path.js";
import type { PathFinder } from "../query-graph/path-finder.js";
import type { GraphNode } from "../query-graph/query-graph.js";

/** Up to this many paths to a field are all compared. */
const MOST_COMPARED = 32;
const KEPT_OF_A_KIND = 16;

/**
 * Narrows the paths to a field that a great many subgraphs share. Judging each of them by each field
 * below would take the square of their number. Of the paths that reach an entity in the same round
 * and with the same keys, it keeps those whose subgraphs have the most of the operation's fields.
 * Any of them leads on to the others by those keys, so no field becomes unreachable.
 */
export class Shortlist {
  private readonly belowCounts = new Map<Selection, Uint32Array>();
  private readonly ownCounts = new Map<Selection, Uint32Array>();

  constructor(readonly finder: PathFinder) {}

  /** @param parent The selection that has the field. */
  paths(
    node: GraphNode,
    type: CompositeType,
    field: Field,
    parent: Selection,
  ): readonly GraphPath[] {
    const paths = this.finder.paths(node, type, field.name);
    if (paths.length <= MOST_COMPARED || !field.selection) return paths;

    const below = this.countBelow(field.selection);
    const beside = this.countOwn(parent);
    const mostFirst = ({ subgraph: a }: GraphPath, { subgraph: b }: GraphPath): number =>
      Number(below[b.id]) - Number(below[a.id]) || Number(beside[b.id]) - Number(beside[a.id]);
    const seen = new Map<string, number>();
    const kept = new Set<GraphPath>();
    for (const path of paths.toSorted(mostFirst)) {
      const kind = this.kindOf(path);
      const count = seen.get(kind) ?? 0;
      if (kind === "" || count < KEPT_OF_A_KIND) kept.add(path);
      seen.set(kind, count + 1);
    }
    return paths.filter((path) => kept.has(path));
  }

  /** Empty for a path that no other can stand in for. */
  private kindOf({ rounds, subgraph, child }: GraphPath): string {
    if (child?.type.kind !== "object" || child.provided) return "";
    const keys = this.finder.graph.keysIn(subgraph, child.type);
    return keys.length > 0 ? `${rounds} ${keys.map(({ text }) => text)}` : "";
  }

  /** By a subgraph's id, how many fields it gives in one request, at any depth. */
  private countBelow(selection: Selection): Uint32Array {
    return remember(this.belowCounts, selection, () => {
      const counts = new Uint32Array(this.finder.graph.supergraph.subgraphs.length);
      for (const type of selection.type.possibleTypes) {
        for (const field of selection.caseFor(type).fields) {
          const below = field.selection && this.countBelow(field.selection);
          for (const { external, subgraph } of type.fields.get(field.name)?.sources ?? []) {
            const { id } = subgraph;
            if (!external) counts[id] = Number(counts[id]) + 1 + (below?.[id] ?? 0);
          }
        }
      }
      return counts;
    });
  }

  /** By a subgraph's id, how many of the selection's own fields it has. */
  private countOwn(selection: Selection): Uint32Array {
    return remember(this.ownCounts, selection, () => {
      const counts = new Uint32Array(this.finder.graph.supergraph.subgraphs.length);
      const { type } = selection;
      for (const { name } of selection.caseFor(type).fields) {
        for (const { external, subgraph } of type.fields.get(name)?.sources ?? []) {
          if (!external) counts[subgraph.id] = Number(counts[subgraph.id]) + 1;
        }
      }
      return counts;
    });
  }
}
