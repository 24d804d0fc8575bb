import {
  type FieldNode,
  type FragmentDefinitionNode,
  type FragmentSpreadNode,
  type InlineFragmentNode,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";
import { remember } from "../../common/remember.js";
import type { WorkBudget } from "../../server/document/work-budget.js";
import type { CompositeType } from "../supergraph/supergraph.js";
import { conditionOf, labelOf, type Variables } from "./conditions.js";
import { type DirectedFragment, directedFragment } from "./forwarded-directives.js";

export interface CollectOptions {
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  readonly variables: Variables;
  /** Whether `@defer` is honoured. If not, its fragments are ordinary ones. */
  readonly defer: boolean;
  readonly budget: Pick<WorkBudget, "spend">;
}

interface CollectedDeferral {
  readonly label: string | undefined;
  readonly set: SelectionSetNode;
  readonly around: readonly DirectedFragment[];
}

/** The spec's CollectFields: gathers the nodes that apply to one type, by response name. */
export class FieldCollector {
  readonly fields = new Map<string, FieldNode[]>();
  /** By response name, the directed fragments around any of its nodes, outermost first. */
  around: Map<string, Set<DirectedFragment>> | undefined;
  readonly deferred: CollectedDeferral[] = [];
  private visited: Set<SelectionSetNode> | undefined;

  constructor(
    private readonly type: CompositeType,
    private readonly options: CollectOptions,
  ) {}

  /** @param around The directed fragments that the set stands in. */
  collect({ selections }: SelectionSetNode, around: readonly DirectedFragment[]): void {
    this.options.budget.spend(selections.length * (1 + around.length));
    for (const node of selections) {
      if (!isIncluded(node, this.options.variables)) continue;
      if (node.kind === Kind.FIELD) this.addField(node, around);
      else this.addFragment(node, around);
    }
  }

  /** For a set that may be met again. */
  collectOnce(set: SelectionSetNode, around: readonly DirectedFragment[]): void {
    this.visited ??= new Set();
    if (this.visited.size < this.visited.add(set).size) this.collect(set, around);
  }

  private addField(node: FieldNode, around: readonly DirectedFragment[]): void {
    const responseName = (node.alias ?? node.name).value;
    const same = this.fields.get(responseName);
    if (same) same.push(node);
    else this.fields.set(responseName, [node]);
    for (const fragment of around) {
      this.around ??= new Map();
      remember(this.around, responseName, () => new Set()).add(fragment);
    }
  }

  private addFragment(
    node: FragmentSpreadNode | InlineFragmentNode,
    around: readonly DirectedFragment[],
  ): void {
    const { type } = this;
    const { fragments, variables, defer, budget } = this.options;
    const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value);
    if (!fragment || !type.conditions.has(fragment.typeCondition?.name.value ?? type.name)) return;
    const directed = directedFragment(node, fragment);
    if (directed) budget.spend((directed.onUse.length + (directed.onDefinition?.length ?? 0)) >> 2);
    const inner = directed ? [...around, directed] : around;
    // A mutation's fields run once and in order, so none of them can be put off.
    const mayDefer = defer && type.rootOf !== "mutation";
    const deferral = mayDefer && node.directives?.find(({ name }) => name.value === "defer");
    if (deferral && conditionOf(deferral, variables)) {
      this.deferred.push({ label: labelOf(deferral), set: fragment.selectionSet, around: inner });
    } else {
      this.collectOnce(fragment.selectionSet, inner);
    }
  }
}

function isIncluded({ directives }: SelectionNode, variables: Variables): boolean {
  if (!directives?.length) return true;
  return directives.every((directive) => {
    if (directive.name.value === "skip") return !conditionOf(directive, variables);
    return directive.name.value !== "include" || conditionOf(directive, variables);
  });
}
