import type { Selection } from "../../operation/selection.js";
import type { CompositeType, FieldSource, Key, Subgraph } from "../../supergraph/supergraph.js";
import { type GraphNode, hasInputs, type QueryGraph } from "./query-graph.js";

/** How to get from a node to a subgraph: by a key, or by starting at its root fields. */
export interface SubgraphJump {
  readonly subgraph: Subgraph;
  /** How many requests it takes, one after the other. Zero is no jump at all. */
  readonly rounds: number;
  readonly key: Key | undefined;
  /** What a representation holds: the key's fields, and those of `@requires`. */
  readonly inputs: Selection | undefined;
}

/** The shortest path from a node to one source of a field. */
export interface GraphPath extends SubgraphJump {
  readonly source: FieldSource;
  /** Where the field's value arrives, unless that is a leaf. */
  readonly child: GraphNode | undefined;
}

/** A jump from an `@interfaceObject` to a subgraph that knows the object's real type. */
export interface TypenameLookup extends SubgraphJump {
  readonly node: GraphNode;
}

/** The path to a field that the node's own subgraph gives with no further request, if any. */
export function findLocalPath(
  graph: QueryGraph,
  { subgraph, provided }: GraphNode,
  type: CompositeType,
  name: string,
): GraphPath | undefined {
  if (!subgraph) return undefined;
  const given = provided?.caseFor(type).fields.find((field) => field.name === name);
  const source =
    graph.sourcesIn(subgraph, type, name)[0] ?? (given && undeclaredSource(type, name, subgraph));
  if (!source || hasInputs(source) || (source.external && !given)) return undefined;
  const child = graph.target(source, given);
  return { subgraph, rounds: 0, key: undefined, inputs: undefined, source, child };
}

/** Older supergraphs do not list the subgraphs in which a field is `@external`. */
function undeclaredSource(
  owner: CompositeType,
  name: string,
  subgraph: Subgraph,
): FieldSource | undefined {
  const field = owner.fields.get(name);
  return (
    field && {
      subgraph,
      owner,
      typeText: field.shape.text,
      target: field.target,
      external: true,
      requires: undefined,
      provides: undefined,
      contextArguments: [],
      label: undefined,
    }
  );
}
