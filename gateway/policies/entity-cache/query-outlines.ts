import {
  type FieldNode,
  type FragmentDefinitionNode,
  Kind,
  parse,
  type SelectionSetNode,
} from "graphql";
import { LRUCache } from "lru-cache";
import { lruReserve } from "../../../server/memory/lru-reserve.js";
import type { Reserve } from "../../../server/memory/memory-budget.js";
import type { CompositeType, Supergraph } from "../../supergraph/supergraph.js";

const MAX_BYTES = 4 * 1024 ** 2;

/** A field at the top of a subgraph's query. */
export interface TopField {
  readonly responseKey: string;
  /** Without its selection. */
  readonly node: FieldNode;
  /** The types of the objects in its value. For `_entities`, of those inside the entities. */
  readonly holds: readonly string[];
}

interface Outline {
  readonly graph: WeakRef<Supergraph>;
  readonly fields: readonly TopField[];
}

/** Remembers what the queries to subgraphs ask for. */
export class QueryOutlines {
  private readonly outlines = new LRUCache<string, Outline>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ fields }, query) =>
      2 * query.length + fields.reduce((sum, field) => sum + sizeOf(field), 100),
  });
  readonly reserve: Reserve = lruReserve(this.outlines);

  of(query: string, supergraph: Supergraph): readonly TopField[] {
    const known = this.outlines.get(query);
    if (known?.graph.deref() === supergraph) return known.fields;
    const fields = topFields(query, supergraph);
    this.outlines.set(query, { graph: new WeakRef(supergraph), fields });
    return fields;
  }
}

function sizeOf({ node, holds }: TopField): number {
  return 2 * JSON.stringify(node).length + 8 * holds.length;
}

function topFields(query: string, { schema, types }: Supergraph): TopField[] {
  const { definitions } = parse(query, { noLocation: true });
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const node of definitions) {
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node);
  }

  /** With the type that each returns. A fragment in `seen` adds nothing new. */
  function* fieldsIn(
    selectionSet: SelectionSetNode | undefined,
    parent: CompositeType | undefined,
    seen: Set<unknown>,
  ): Iterable<[FieldNode, CompositeType | undefined]> {
    for (const node of selectionSet?.selections ?? []) {
      if (node.kind === Kind.FIELD) {
        yield [node, targetOf(parent, node.name.value)];
        continue;
      }
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value);
      if (!fragment || seen.has(fragment)) continue;
      seen.add(fragment);
      const type = types.get(fragment.typeCondition?.name.value ?? "") ?? parent;
      yield* fieldsIn(fragment.selectionSet, type, seen);
    }
  }

  const operation = definitions.find((node) => node.kind === Kind.OPERATION_DEFINITION);
  const root = types.get(schema.getQueryType()?.name ?? "");
  return [...fieldsIn(operation?.selectionSet, root, new Set())].map((top) => {
    const [all, seen] = [[top], new Set()];
    for (const [{ selectionSet }, type] of all) {
      for (const inner of fieldsIn(selectionSet, type, seen)) all.push(inner);
    }
    const { selectionSet: _selectionSet, ...node } = top[0];
    const holds = [...new Set(all.flatMap(([, type]) => type?.name ?? []))];
    return { responseKey: (node.alias ?? node.name).value, node, holds };
  });
}

/** A subgraph may know a narrower type for the parent, which has more fields. */
function targetOf(parent: CompositeType | undefined, name: string): CompositeType | undefined {
  const owner = parent?.fields.has(name)
    ? parent
    : parent?.possibleTypes.find(({ fields }) => fields.has(name));
  return owner?.fields.get(name)?.target;
}
