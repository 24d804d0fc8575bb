import { remember } from "../../../common/remember.js";
import type { Field, Selection } from "../../operation/selection.js";
import type {
  CompositeType,
  FieldSource,
  Key,
  Subgraph,
  Supergraph,
} from "../../supergraph/supergraph.js";
import { FieldSets } from "./field-sets.js";

/** A type in a subgraph, with the fields that a `@provides` above it adds there. */
export interface GraphNode {
  readonly id: number;
  readonly type: CompositeType;
  /** None at the root of an operation. */
  readonly subgraph: Subgraph | undefined;
  readonly provided: Selection | undefined;
  /** The subgraph sees an `@interfaceObject`, and cannot say what type a value really has. */
  readonly isInterfaceObject: boolean;
  /** The object types that a value can have here. */
  readonly possibleTypes: ReadonlySet<CompositeType>;
}

/**
 * The supergraph as a graph, with one set of `@override` labels on. Its nodes are types in
 * subgraphs. A field is an edge within a subgraph, and a key is an edge into one. Nodes and edges
 * are made on first use, since most operations touch little of a large supergraph.
 */
export class QueryGraph {
  readonly fieldSets: FieldSets;
  private readonly nodes = new Map<string, GraphNode>();
  private readonly fieldEdges = new Map<FieldSource[], Map<Subgraph, FieldSource[]>>();
  private readonly keyEdges = new Map<CompositeType, Map<Subgraph, Key[]>>();

  constructor(
    readonly supergraph: Supergraph,
    private readonly labels: ReadonlySet<string>,
  ) {
    this.fieldSets = new FieldSets(supergraph.types);
  }

  node(type: CompositeType, subgraph: Subgraph | undefined, provided?: Selection): GraphNode {
    return remember(this.nodes, `${type.id} ${provided?.id} ${subgraph?.id}`, () => {
      const isInterfaceObject = subgraph !== undefined && type.interfaceObjectIn.has(subgraph);
      const isNarrowed = subgraph && type.kind !== "object" && !isInterfaceObject;
      const types = isNarrowed ? type.possibleTypesIn.get(subgraph) : type.possibleTypes;
      const possibleTypes = new Set(types);
      return { id: this.nodes.size, type, subgraph, provided, isInterfaceObject, possibleTypes };
    });
  }

  /** Where a field's edge leads, unless it is a leaf. `provided` is the field in a `@provides`. */
  target({ target, subgraph, provides }: FieldSource, provided?: Field): GraphNode | undefined {
    if (!target) return undefined;
    const sets = [...(provided?.selection?.sets ?? []), ...(provides ? [provides] : [])];
    const selection = sets.length > 0 ? this.fieldSets.selection(target, sets) : undefined;
    return this.node(target, subgraph, selection);
  }

  /** A field's edges: the sources that count under the labels. */
  sources(type: CompositeType, name: string): FieldSource[] {
    return (type.fields.get(name)?.sources ?? []).filter((it) => this.isEdge(type, name, it));
  }

  sourcesIn(subgraph: Subgraph, type: CompositeType, name: string): FieldSource[] {
    return this.declaredIn(subgraph, type, name).filter((it) => this.isEdge(type, name, it));
  }

  /** A field as one subgraph has it, whatever the labels are. */
  declaredIn(subgraph: Subgraph, type: CompositeType, name: string): readonly FieldSource[] {
    const sources = type.fields.get(name)?.sources;
    if (!sources) return [];
    return remember(this.fieldEdges, sources, () => bySubgraph(sources)).get(subgraph) ?? [];
  }

  /** Those by which the subgraph resolves entities, the smallest first. */
  keysIn(subgraph: Subgraph, type: CompositeType): readonly Key[] {
    const edges = remember(this.keyEdges, type, () => bySubgraph(resolvableKeys(type)));
    return edges.get(subgraph) ?? [];
  }

  private isEdge(type: CompositeType, name: string, { label, subgraph }: FieldSource): boolean {
    if (label && this.labels.has(label.name) !== label.on) return false;
    return type.kind === "object" || this.answersForAll(type, name, subgraph);
  }

  /** Whether the subgraph can give an interface's field without being told the object's type. */
  private answersForAll(type: CompositeType, name: string, subgraph: Subgraph): boolean {
    if (type.interfaceObjectIn.has(subgraph)) return true;
    return (type.possibleTypesIn.get(subgraph) ?? []).every((member) =>
      this.sourcesIn(subgraph, member, name).some(
        (source) => !source.external && !hasInputs(source),
      ),
    );
  }
}

/** The smallest first. */
export function resolvableKeys({ keys }: CompositeType): Key[] {
  const size = ({ text }: Key): number => text.split(/\W+/).length;
  return keys.filter(({ resolvable }) => resolvable).sort((a, b) => size(a) - size(b));
}

/** Such a field can be had only under `_entities`. */
export function hasInputs({ requires, contextArguments }: FieldSource): boolean {
  return requires !== undefined || contextArguments.length > 0;
}

function bySubgraph<Edge extends Key | FieldSource>(edges: Edge[]): Map<Subgraph, Edge[]> {
  const groups = new Map<Subgraph, Edge[]>();
  for (const edge of edges) remember(groups, edge.subgraph, () => []).push(edge);
  return groups;
}
