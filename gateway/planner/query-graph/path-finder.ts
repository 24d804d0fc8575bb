import type { SelectionSetNode } from "graphql";
import { remember } from "../../../common/remember.js";
import { type Selection, TYPENAME } from "../../operation/selection.js";
import type { CompositeType, FieldSource, Key, Subgraph } from "../../supergraph/supergraph.js";
import { FewestRounds, MOST_ROUNDS } from "./fewest-rounds.js";
import { type FieldSetLeaf, leavesOf } from "./field-sets.js";
import { findLocalPath, type GraphPath, type TypenameLookup } from "./graph-path.js";
import { type GraphNode, type QueryGraph, resolvableKeys } from "./query-graph.js";

/** What has been searched for from one node, for values of one type. */
class Searches {
  readonly localPaths = new Map<string, GraphPath | null>();
  readonly paths = new Map<string, readonly GraphPath[]>();
  readonly sources = new Map<FieldSource, FewestRounds<GraphPath>>();
  readonly inputs = new Map<Selection, FewestRounds<{ rounds: number }>>();
  typename: FewestRounds<TypenameLookup> | undefined;
  /** For an interface or a union, those for each of its object types. */
  members: Map<CompositeType, Searches> | undefined;

  constructor(
    readonly node: GraphNode,
    readonly type: CompositeType,
  ) {}
}

/**
 * Pass 1: finds paths in the query graph.
 *
 * In: a node, and a field. Out: for each source of the field, the path with the fewest rounds.
 * A source is within n rounds if its subgraph has a key whose fields, and those that the source
 * `@requires`, are all within n - 1. The search tries n = 1, 2, 3 and so on. No result depends on an
 * operation, so each is kept for the life of the supergraph.
 */
export class PathFinder {
  /** By a node's id, those for its own type. */
  private readonly searches: Searches[] = [];

  constructor(readonly graph: QueryGraph) {}

  /** The path of zero rounds. It spares a search of the field's other sources. */
  localPath(node: GraphNode, type: CompositeType, name: string): GraphPath | undefined {
    const from = this.from(node, type);
    let path = from.localPaths.get(name);
    if (path === undefined) {
      path = findLocalPath(this.graph, node, from.type, name) ?? null;
      from.localPaths.set(name, path);
    }
    return path ?? undefined;
  }

  /** One for each source that can be reached, the shortest first. */
  paths(node: GraphNode, type: CompositeType, name: string): readonly GraphPath[] {
    const from = this.from(node, type);
    let paths = from.paths.get(name);
    if (!paths) {
      paths = this.pathsWithin(from, name, MOST_ROUNDS).sort((a, b) => a.rounds - b.rounds);
      from.paths.set(name, paths);
    }
    return paths;
  }

  /** None unless the node is an `@interfaceObject`. */
  typenameLookup(node: GraphNode, rounds = MOST_ROUNDS): TypenameLookup | undefined {
    if (!node.isInterfaceObject) return undefined;
    const from = this.from(node, node.type);
    from.typename ??= new FewestRounds((n) => this.findTypenameLookup(from, n));
    return from.typename.within(rounds);
  }

  private from(node: GraphNode, member: CompositeType): Searches {
    const own = this.searches[node.id] ?? new Searches(node, node.type);
    this.searches[node.id] = own;
    if (member === node.type || node.isInterfaceObject) return own;
    own.members ??= new Map();
    const known = own.members.get(member);
    if (known) return known;
    const searches = new Searches(node, member);
    own.members.set(member, searches);
    return searches;
  }

  private pathsWithin(from: Searches, name: string, rounds: number): GraphPath[] {
    const local = this.localPath(from.node, from.type, name);
    const paths = local ? [local] : [];
    for (const source of this.graph.sources(from.type, name)) {
      if (source.external || source.subgraph === local?.subgraph) continue;
      if (!from.type.rootOf && this.graph.keysIn(source.subgraph, from.type).length === 0) continue;
      const attempt = (n: number): GraphPath | undefined => this.findPath(from, source, n);
      const path = remember(from.sources, source, () => new FewestRounds(attempt)).within(rounds);
      if (path) paths.push(path);
    }
    return paths;
  }

  private findPath(from: Searches, source: FieldSource, rounds: number): GraphPath | undefined {
    const { subgraph, requires } = source;
    const { type, node } = from;
    const startsAtRoot = type.rootOf && (type.rootOf !== "subscription" || !node.subgraph);
    const key = startsAtRoot ? undefined : this.findKey(from, source, rounds);
    if (!startsAtRoot && !key) return undefined;
    if (requires && !this.roundToSend(from, requires, subgraph, rounds)) return undefined;
    const sets = key && (requires ? [key.fields, requires] : [key.fields]);
    const inputs = sets && this.graph.fieldSets.input(type, sets, subgraph);
    return { subgraph, rounds, key, inputs, source, child: this.graph.target(source) };
  }

  /** The smallest of the keys that can be sent earliest. */
  private findKey(from: Searches, { subgraph, owner }: FieldSource, most: number): Key | undefined {
    let best: Key | undefined;
    for (const key of this.graph.keysIn(subgraph, from.type)) {
      const rounds = key.owner === owner && this.roundToSend(from, key.fields, subgraph, most);
      if (!rounds) continue;
      best = key;
      most = rounds - 1;
    }
    return best;
  }

  private findTypenameLookup(from: Searches, rounds: number): TypenameLookup | undefined {
    const { type } = from;
    const key = resolvableKeys(type).find(
      ({ fields, subgraph }) =>
        !type.interfaceObjectIn.has(subgraph) && this.roundToSend(from, fields, subgraph, rounds),
    );
    if (!key) return undefined;
    const { subgraph } = key;
    const inputs = this.graph.fieldSets.input(type, [key.fields], subgraph);
    return { subgraph, rounds, key, inputs, node: this.graph.node(type, subgraph) };
  }

  /** The first round, up to `most`, in which a field set can be sent. Equal sets share a search. */
  private roundToSend(
    from: Searches,
    set: SelectionSetNode,
    to: Subgraph,
    most: number,
  ): number | undefined {
    const inputs = this.graph.fieldSets.input(from.type, [set], to);
    const search = remember(from.inputs, inputs, () => {
      const leaves = leavesOf(inputs, from.type);
      return new FewestRounds((n) =>
        leaves.every((leaf) => this.canGet(from.node, leaf, n - 1)) ? { rounds: n } : undefined,
      );
    });
    return search.within(most)?.rounds;
  }

  private canGet(node: GraphNode, leaf: FieldSetLeaf, rounds: number): boolean {
    const { type, name, rest } = leaf;
    const isObject = type.kind === "object";
    if (isObject && !node.possibleTypes.has(type)) return true;
    const lookup = isObject ? this.typenameLookup(node, rounds) : undefined;
    if (lookup && this.canGet(lookup.node, leaf, rounds - lookup.rounds)) return true;
    if (name === TYPENAME) return !isObject || !node.isInterfaceObject;

    const leadsOn = (path: GraphPath | undefined): boolean =>
      path !== undefined &&
      (!rest || !path.child || this.canGet(path.child, rest, rounds - path.rounds));
    return (
      leadsOn(this.localPath(node, type, name)) ||
      this.pathsWithin(this.from(node, type), name, rounds).some(leadsOn)
    );
  }
}
