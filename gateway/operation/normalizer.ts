import type { FieldNode, SelectionSetNode } from "graphql";
import { remember } from "../../common/remember.js";
import type { CompositeType } from "../supergraph/supergraph.js";
import type { ValueShape } from "../supergraph/value-shape.js";
import { type CollectOptions, collectFields, type Sets } from "./collect-fields.js";
import type { Denial } from "./denial.js";
import { type DirectedFragment, printFieldDirectives } from "./forwarded-directives.js";
import { printArguments } from "./print-value.js";
import { type Case, type Field, type Selection, TYPENAME } from "./selection.js";

export interface NormalizeOptions extends CollectOptions {
  readonly denied: Denial | undefined;
}

const NEVER_NULL: ValueShape = { text: "!", nonNull: [true], leaf: undefined };
const NULLABLE: ValueShape = { text: "?", nonNull: [false], leaf: undefined };
const NO_FRAGMENTS: readonly DirectedFragment[] = [];

/** Ids are unique across normalizers, since a plan mixes the client's fields with field sets'. */
let lastId = 0;

/**
 * Turns selection sets into `Selection`s. The same nodes always give the same object, and a type's
 * case is worked out only when it is asked for, so a wide interface nested deep stays small.
 */
export class Normalizer {
  private readonly nodeIds = new Map<object, number>();
  private readonly selections = new Map<string, Selection>();
  private readonly fields = new Map<string, Field>();

  constructor(private readonly options: NormalizeOptions) {}

  selection(
    type: CompositeType,
    sets: readonly SelectionSetNode[],
    around = NO_FRAGMENTS,
  ): Selection {
    return remember(this.selections, `${type.id}${this.idsOf(sets)}${this.textsOf(around)}`, () => {
      const cases = new Map<CompositeType, Case>();
      const caseFor = (member: CompositeType): Case =>
        remember(cases, member, () => this.makeCase(type, { sets, around }, member));
      return { id: ++lastId, type, sets, caseFor };
    });
  }

  private makeCase(declared: CompositeType, sets: Sets, type: CompositeType): Case {
    const collected = collectFields(sets, type, this.options);
    const fields: Field[] = [];
    for (const [responseName, nodes] of collected.fields) {
      const around = collected.around?.get(responseName);
      fields.push(this.field(type, nodes, around ? [...around] : NO_FRAGMENTS));
    }
    const deferred = collected.deferred.map(({ label, set, around }) => ({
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
    const name = first.name.value;
    const known = parent.fields.get(name);
    const shape =
      known?.shape ?? (name === TYPENAME || name === "__schema" ? NEVER_NULL : NULLABLE);
    const denied = nodes.some((node) =>
      this.options.denied?.typesByNode.get(node)?.has(parent.name),
    );

    const key = `${shape.text}${denied ? "-" : ""}${this.idsOf(nodes)}${this.textsOf(around)}`;
    return remember(this.fields, key, () => {
      const variables = around.length > 0 ? around.flatMap((fragment) => fragment.variables) : [];
      const sets = nodes.flatMap((node) => node.selectionSet ?? []);
      return {
        id: ++lastId,
        responseName: (first.alias ?? first.name).value,
        name,
        argumentText: printArguments(first.arguments, variables),
        directiveText: printFieldDirectives(nodes, variables),
        around,
        variables,
        shape,
        selection: known?.target && this.selection(known.target, sets),
        denied,
        nodes,
      };
    });
  }

  private textsOf(around: readonly DirectedFragment[]): string {
    if (around.length === 0) return "";
    const text = JSON.stringify(around);
    this.options.budget.spend(text.length >> 4);
    return text;
  }

  private idsOf(nodes: readonly object[]): string {
    let text = "";
    for (const node of nodes) text += ` ${remember(this.nodeIds, node, () => this.nodeIds.size)}`;
    return text;
  }
}
