import type { SelectionSetNode } from "graphql";
import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { CompositeType, FieldSource, Key, Subgraph } from "../../supergraph/supergraph.js";
import { FewestRounds, MOST_ROUNDS } from "./fewest-rounds.js";
import { type FieldSetLeaf, leavesOf } from "./field-sets.js";
import type { GraphNode } from "./graph-node.js";

/** A jump to another subgraph, by a key or to its root fields. */
interface SubgraphJump {
  /** How many requests, one after the other, it takes. */
  readonly rounds: number;
  readonly key: Key | undefined;
}

/** The quickest way to get a field from one of its sources. Zero rounds mean right here. */
export interface GraphPath extends SubgraphJump {
  readonly source: FieldSource;
  /** Where its value arrives, unless that is a leaf. */
  readonly child: GraphNode | undefined;
}

/** The paths from one node to the fields of one type. */
export class PathFinder {
  private readonly pathsByName = new Map<string, readonly GraphPath[]>();
  private readonly searches = new Map<FieldSource, FewestRounds<GraphPath>>();
  private readonly jumps = new Map<string, FewestRounds<SubgraphJump>>();

  constructor(
    private readonly node: GraphNode,
    readonly type: CompositeType,
  ) {}

  /** One for each source that can be reached, the quickest first. */
  paths(name: string): readonly GraphPath[] {
    return remember(this.pathsByName, name, () =>
      this.pathsWithin(name, MOST_ROUNDS).sort((a, b) => a.rounds - b.rounds),
    );
  }

  canGet({ name, rest }: FieldSetLeaf, rounds: number): boolean {
    // The way that stays here nearly always does, and spares a search of every other subgraph.
    const leadsOn = (path: GraphPath | undefined): boolean =>
      path !== undefined && (!rest || !path.child || path.child.canGet(rest, rounds - path.rounds));
    return leadsOn(this.localPath(name)) || this.pathsWithin(name, rounds).some(leadsOn);
  }

  /** The smallest of these keys that can be sent in the last of so many rounds. */
  usableKey(keys: readonly Key[], rounds: number): Key | undefined {
    return keys
      .filter((key) => key.resolvable && this.canSend(key.fields, key.subgraph, rounds))
      .sort((a, b) => a.text.split(/\W+/).length - b.text.split(/\W+/).length)[0];
  }

  private pathsWithin(name: string, rounds: number): GraphPath[] {
    const local = this.localPath(name);
    const paths = local ? [local] : [];
    for (const source of this.node.graph.sources(this.type, name)) {
      if (source.external || source.subgraph === local?.source.subgraph) continue;
      const search = remember(
        this.searches,
        source,
        () => new FewestRounds((n) => this.go(source, n)),
      );
      const path = search.within(rounds);
      if (path) paths.push(path);
    }
    return paths;
  }

  private localPath(name: string): GraphPath | undefined {
    const { subgraph, provided, graph } = this.node;
    if (!subgraph) return undefined;
    const given = provided?.caseFor(this.type).fields.find((field) => field.name === name);
    const source =
      graph.sources(this.type, name).find((it) => it.subgraph === subgraph) ??
      (given && this.undeclaredSource(name, subgraph));
    if (!source || source.requires || source.contextArguments.length > 0) return undefined;
    if (source.external && !given) return undefined;
    return { rounds: 0, key: undefined, source, child: this.childNode(source, given) };
  }

  /** Older supergraphs do not list the subgraphs in which a field is `@external`. */
  private undeclaredSource(name: string, subgraph: Subgraph): FieldSource | undefined {
    const field = this.type.fields.get(name);
    return (
      field && {
        subgraph,
        owner: this.type,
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

  private go(source: FieldSource, rounds: number): GraphPath | undefined {
    const jump = this.jumpTo(source).within(rounds);
    if (!jump) return undefined;
    if (source.requires && !this.canSend(source.requires, source.subgraph, rounds))
      return undefined;
    return { rounds, key: jump.key, source, child: this.childNode(source, undefined) };
  }

  private jumpTo({ subgraph, owner }: FieldSource): FewestRounds<SubgraphJump> {
    const attempt = (rounds: number): SubgraphJump | undefined => {
      const { rootOf, keys } = this.type;
      const mayStart = rootOf !== "subscription" || !this.node.subgraph;
      if (rootOf && mayStart) return { rounds, key: undefined };
      const there = keys.filter((key) => key.subgraph === subgraph && key.owner === owner);
      const key = this.usableKey(there, rounds);
      return key && { rounds, key };
    };
    return remember(this.jumps, `${owner.id} ${subgraph.name}`, () => new FewestRounds(attempt));
  }

  private canSend(set: SelectionSetNode, subgraph: Subgraph, rounds: number): boolean {
    const { node, type } = this;
    const leaves = leavesOf(node.graph.fieldSets.input(type, [set], subgraph), type);
    return leaves.every((leaf) => node.canGet(leaf, rounds - 1));
  }

  private childNode(source: FieldSource, given: Field | undefined): GraphNode | undefined {
    const { target, subgraph, provides } = source;
    if (!target) return undefined;
    const { graph } = this.node;
    const sets = [...(given?.selection?.sets ?? []), ...(provides ? [provides] : [])];
    const provided = sets.length > 0 ? graph.fieldSets.selection(target, sets) : undefined;
    return graph.node(target, subgraph, provided);
  }
}
