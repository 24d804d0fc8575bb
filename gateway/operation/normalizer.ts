import type { FieldNode, SelectionSetNode } from "graphql";
import { remember } from "../../common/remember.js";
import type { CompositeType } from "../supergraph/supergraph.js";
import type { ValueShape } from "../supergraph/value-shape.js";
import type { Denial } from "./denial.js";
import { type CollectOptions, FieldCollector } from "./field-collector.js";
import { type DirectedFragment, printFieldDirectives } from "./forwarded-directives.js";
import { printArguments } from "./print-value.js";
import { type Case, type Field, LazySelection, type Selection, TYPENAME } from "./selection.js";

export interface NormalizeOptions extends CollectOptions {
  readonly denied: Denial | undefined;
}

const NEVER_NULL: ValueShape = { text: "!", nonNull: [true], leaf: undefined };
const NULLABLE: ValueShape = { text: "?", nonNull: [false], leaf: undefined };
const NO_FRAGMENTS: readonly DirectedFragment[] = [];

/** A node that stands alone, as most do, or a text for several and the fragments around them. */
type NodesKey = object | string;

/**
 * Normalizes an operation, or a field set.
 *
 * In: selection sets, as written. Out: `Selection`s, in which fragments are expanded, `@skip` and
 * `@include` are applied, and fields with one response name are merged. The same nodes always give
 * the same object, and a type's case is worked out only when it is asked for, so a wide interface
 * nested deep stays small.
 */
export class Normalizer {
  private readonly nodeIds = new Map<object, number>();
  /** Each list has one for each type that the same nodes are met with. */
  private readonly selections = new Map<NodesKey, Selection[]>();
  private readonly fields = new Map<NodesKey, Field[]>();

  constructor(private readonly options: NormalizeOptions) {}

  selection(
    type: CompositeType,
    sets: readonly SelectionSetNode[],
    around = NO_FRAGMENTS,
  ): Selection {
    const key = this.keyOf(sets, around);
    const known = this.selections.get(key);
    let selection = known?.find((it) => it.type === type);
    if (selection) return selection;
    selection = new LazySelection(type, sets, (member) =>
      this.makeCase(type, sets, around, member),
    );
    if (known) known.push(selection);
    else this.selections.set(key, [selection]);
    return selection;
  }

  private makeCase(
    declared: CompositeType,
    sets: readonly SelectionSetNode[],
    outer: readonly DirectedFragment[],
    type: CompositeType,
  ): Case {
    const collector = new FieldCollector(type, this.options);
    if (sets.length === 1) collector.collect(sets[0] as SelectionSetNode, outer);
    else for (const set of sets) collector.collectOnce(set, outer);
    const fields = new Array<Field>(collector.fields.size);
    let index = 0;
    collector.fields.forEach((nodes, responseName) => {
      const around = collector.around?.get(responseName);
      fields[index++] = this.field(type, nodes, around ? [...around] : NO_FRAGMENTS);
    });
    const deferred = collector.deferred.map(({ label, set, around }) => ({
      label,
      selection: this.selection(declared, [set], around),
    }));
    return { fields, deferred };
  }

  private field(
    parent: CompositeType,
    nodes: FieldNode[],
    around: readonly DirectedFragment[],
  ): Field {
    const first = nodes[0] as FieldNode;
    const declared = parent.fields.get(first.name.value);
    // The schema's own string is found in a map without comparing characters.
    const name = declared?.name ?? first.name.value;
    const shape =
      declared?.shape ?? (name === TYPENAME || name === "__schema" ? NEVER_NULL : NULLABLE);
    const denials = this.options.denied?.typesByNode;
    const denied = denials !== undefined && nodes.some((it) => denials.get(it)?.has(parent.name));

    const key = this.keyOf(nodes, around);
    const known = this.fields.get(key);
    let field = known?.find((it) => it.shape === shape && it.denied === denied);
    if (field) return field;
    const variables = around.length > 0 ? around.flatMap((fragment) => fragment.variables) : [];
    field = {
      responseName: first.alias?.value ?? name,
      name,
      declared,
      argumentText: printArguments(first.arguments, variables),
      directiveText: printFieldDirectives(nodes, variables),
      around,
      variables,
      shape,
      selection: declared?.target && this.selection(declared.target, setsOf(nodes)),
      denied,
      nodes,
    };
    if (known) known.push(field);
    else this.fields.set(key, [field]);
    return field;
  }

  private keyOf(nodes: readonly object[], around: readonly DirectedFragment[]): NodesKey {
    if (nodes.length === 1 && around.length === 0) return nodes[0] as object;
    let key = "";
    for (const node of nodes) key += ` ${remember(this.nodeIds, node, () => this.nodeIds.size)}`;
    if (around.length === 0) return key;
    const text = JSON.stringify(around);
    this.options.budget.spend(text.length >> 4);
    return key + text;
  }
}

function setsOf(nodes: readonly FieldNode[]): SelectionSetNode[] {
  const only = nodes.length === 1 && nodes[0]?.selectionSet;
  return only ? [only] : nodes.flatMap((node) => node.selectionSet ?? []);
}
