import { remember } from "../../../common/remember.js";
import { type Selection, TYPENAME } from "../../operation/selection.js";
import type { CompositeType, Key, Subgraph } from "../../supergraph/supergraph.js";
import { FewestRounds } from "./fewest-rounds.js";
import type { FieldSetLeaf } from "./field-sets.js";
import { PathFinder } from "./path-finder.js";
import type { QueryGraph } from "./query-graph.js";

/** A request for the real type of an `@interfaceObject`, and the node that it leads to. */
export interface TypenameLookup {
  readonly rounds: number;
  readonly key: Key;
  readonly node: GraphNode;
}

/** Where a value has arrived: in which subgraph, as what type there, and with what `@provides`. */
export class GraphNode {
  /** The subgraph sees an `@interfaceObject`, and cannot say what type the value really has. */
  readonly isInterfaceObject: boolean;
  /** The object types that the value can have. */
  readonly possibleTypes: ReadonlySet<CompositeType>;
  readonly typenameLookup = new FewestRounds((rounds) => this.identify(rounds));
  private readonly pathFinders = new Map<CompositeType, PathFinder>();

  constructor(
    readonly graph: QueryGraph,
    readonly id: number,
    readonly type: CompositeType,
    /** None at the root of an operation. */
    readonly subgraph: Subgraph | undefined,
    readonly provided: Selection | undefined,
  ) {
    this.isInterfaceObject = subgraph !== undefined && type.interfaceObjectIn.has(subgraph);
    const isNarrowed = subgraph && type.kind !== "object" && !this.isInterfaceObject;
    this.possibleTypes = new Set(
      isNarrowed ? type.possibleTypesIn.get(subgraph) : type.possibleTypes,
    );
  }

  /** The paths from here, for a value that is of this type. */
  pathFinder(member: CompositeType): PathFinder {
    const type = this.isInterfaceObject ? this.type : member;
    return remember(this.pathFinders, type, () => new PathFinder(this, type));
  }

  canGet(leaf: FieldSetLeaf, rounds: number): boolean {
    const isObject = leaf.type.kind === "object";
    if (isObject && !this.possibleTypes.has(leaf.type)) return true;
    const identified =
      isObject && this.isInterfaceObject ? this.typenameLookup.within(rounds) : undefined;
    if (identified?.node.canGet(leaf, rounds - identified.rounds)) return true;
    if (leaf.name === TYPENAME) return !isObject || !this.isInterfaceObject;
    return this.pathFinder(leaf.type).canGet(leaf, rounds);
  }

  private identify(rounds: number): TypenameLookup | undefined {
    const { type, graph } = this;
    const keys = type.keys.filter(({ subgraph }) => !type.interfaceObjectIn.has(subgraph));
    const key = this.pathFinder(type).usableKey(keys, rounds);
    return key && { rounds, key, node: graph.node(type, key.subgraph) };
  }
}
