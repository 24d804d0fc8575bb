import { type FieldNode, Kind, type SelectionNode, type SelectionSetNode } from "graphql";
import { remember } from "../../../common/remember.js";
import { Normalizer } from "../../operation/normalizer.js";
import { type Selection, TYPENAME } from "../../operation/selection.js";
import type { CompositeType, Subgraph, Supergraph } from "../../supergraph/supergraph.js";

/** One leaf of a field set, with the fields that lead to it. */
export interface FieldSetLeaf {
  readonly type: CompositeType;
  readonly name: string;
  readonly rest: FieldSetLeaf | undefined;
}

const TYPENAME_NODE: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: TYPENAME } };

/** A supergraph's keys, `@requires` and `@provides`, as normalized selections. */
export class FieldSets {
  private readonly normalizer = new Normalizer({
    fragments: new Map(),
    variables: {},
    defer: false,
    denied: undefined,
    budget: { spend: () => {} },
  });
  private readonly inputs = new Map<SelectionSetNode, Map<string, SelectionSetNode>>();

  constructor(private readonly types: Supergraph["types"]) {}

  selection(type: CompositeType, sets: readonly SelectionSetNode[]): Selection {
    return this.normalizer.selection(type, sets);
  }

  /** What `subgraph` is sent for these sets: they, and the type of each abstract value in them. */
  input(type: CompositeType, sets: readonly SelectionSetNode[], subgraph: Subgraph): Selection {
    const typed = sets.map((set) => {
      if (set.selections.every((node) => node.kind === Kind.FIELD && !node.selectionSet))
        return set;
      const versions = remember(this.inputs, set, () => new Map());
      return remember(versions, `${type.id} ${subgraph.id}`, () =>
        this.withTypenames(set, type, subgraph),
      );
    });
    return this.selection(type, typed);
  }

  private withTypenames(
    set: SelectionSetNode,
    parent: CompositeType,
    subgraph: Subgraph,
  ): SelectionSetNode {
    const selections = set.selections.map((node): SelectionNode => {
      if (node.kind === Kind.FRAGMENT_SPREAD || !node.selectionSet) return node;
      const isField = node.kind === Kind.FIELD;
      const type = isField
        ? parent.fields.get(node.name.value)?.target
        : this.types.get(node.typeCondition?.name.value ?? parent.name);
      if (!type) return node;
      let inner = this.withTypenames(node.selectionSet, type, subgraph);
      if (isField && type.kind !== "object" && !type.interfaceObjectIn.has(subgraph)) {
        inner = { ...inner, selections: [TYPENAME_NODE, ...inner.selections] };
      }
      return inner === node.selectionSet ? node : { ...node, selectionSet: inner };
    });
    // Equal sets stay one node, so that they share their slots.
    const isChanged = selections.some((node, index) => node !== set.selections[index]);
    return isChanged ? { ...set, selections } : set;
  }
}

/** Each leaf may come by a path of its own, so a field set is judged leaf by leaf. */
export function leavesOf(selection: Selection, type: CompositeType): FieldSetLeaf[] {
  return selection.caseFor(type).fields.flatMap(({ name, selection: below }) => {
    const rests = below?.type.possibleTypes.flatMap((member) => leavesOf(below, member)) ?? [];
    return (rests.length > 0 ? rests : [undefined]).map((rest) => ({ type, name, rest }));
  });
}
