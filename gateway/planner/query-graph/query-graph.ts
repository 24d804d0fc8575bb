import { remember } from "../../../common/remember.js";
import type { Selection } from "../../operation/selection.js";
import type {
  CompositeType,
  FieldSource,
  Subgraph,
  Supergraph,
} from "../../supergraph/supergraph.js";
import { FieldSets } from "./field-sets.js";
import { GraphNode } from "./graph-node.js";

/**
 * What can be reached from where, with one set of `@override` labels on. It depends on no operation,
 * so it is worked out on first use and kept for the life of the supergraph.
 */
export class QueryGraph {
  readonly fieldSets: FieldSets;
  private readonly nodes = new Map<string, GraphNode>();

  constructor(
    readonly supergraph: Supergraph,
    private readonly labels: ReadonlySet<string>,
  ) {
    this.fieldSets = new FieldSets(supergraph.types);
  }

  node(type: CompositeType, subgraph: Subgraph | undefined, provided?: Selection): GraphNode {
    const key = `${type.id} ${provided?.id} ${subgraph?.name ?? ""}`;
    return remember(
      this.nodes,
      key,
      () => new GraphNode(this, this.nodes.size, type, subgraph, provided),
    );
  }

  sources(type: CompositeType, name: string): FieldSource[] {
    const sources = type.fields.get(name)?.sources ?? [];
    return sources.filter(
      ({ label, subgraph }) =>
        (!label || this.labels.has(label.name) === label.on) &&
        (type.kind === "object" || this.answersForAll(type, name, subgraph)),
    );
  }

  /** Whether the subgraph can give an interface's field without being told the object's type. */
  private answersForAll(type: CompositeType, name: string, subgraph: Subgraph): boolean {
    if (type.interfaceObjectIn.has(subgraph)) return true;
    return (type.possibleTypesIn.get(subgraph) ?? []).every((member) =>
      this.sources(member, name).some((source) => source.subgraph === subgraph && isPlain(source)),
    );
  }
}

function isPlain({ external, requires, contextArguments }: FieldSource): boolean {
  return !external && !requires && contextArguments.length === 0;
}
