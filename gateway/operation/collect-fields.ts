import {
  type FieldNode,
  type FragmentDefinitionNode,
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

export interface Collected {
  readonly fields: Map<string, FieldNode[]>;
  /** By response name, the directed fragments around any of its nodes, outermost first. */
  around?: Map<string, Set<DirectedFragment>>;
  readonly deferred: {
    readonly label: string | undefined;
    readonly set: SelectionSetNode;
    readonly around: readonly DirectedFragment[];
  }[];
}

/** Selection sets, and the directed fragments that they stand in. */
export interface Sets {
  readonly sets: readonly SelectionSetNode[];
  readonly around: readonly DirectedFragment[];
}

/** The spec's CollectFields: the nodes that apply to `type`, grouped by response name. */
export function collectFields(
  { sets, around: outermost }: Sets,
  type: CompositeType,
  { fragments, variables, defer, budget }: CollectOptions,
): Collected {
  const collected: Collected = { fields: new Map(), deferred: [] };
  const visited = new Set<SelectionSetNode>();
  // A mutation's fields run once and in order, so none of them can be put off.
  const mayDefer = defer && type.rootOf !== "mutation";

  function collect(set: SelectionSetNode, around: readonly DirectedFragment[]): void {
    if (visited.has(set)) return;
    visited.add(set);
    budget.spend(set.selections.length * (1 + around.length));
    for (const node of set.selections) {
      if (!isIncluded(node, variables)) continue;
      if (node.kind === Kind.FIELD) {
        const responseName = (node.alias ?? node.name).value;
        const same = collected.fields.get(responseName);
        if (same) same.push(node);
        else collected.fields.set(responseName, [node]);
        for (const fragment of around) {
          collected.around ??= new Map();
          remember(collected.around, responseName, () => new Set()).add(fragment);
        }
        continue;
      }
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value);
      if (!fragment || !type.conditions.has(fragment.typeCondition?.name.value ?? type.name))
        continue;
      const directed = directedFragment(node, fragment);
      if (directed)
        budget.spend((directed.onUse.length + (directed.onDefinition?.length ?? 0)) >> 2);
      const inner = directed ? [...around, directed] : around;
      const deferral = mayDefer && node.directives?.find(({ name }) => name.value === "defer");
      if (deferral && conditionOf(deferral, variables)) {
        collected.deferred.push({
          label: labelOf(deferral),
          set: fragment.selectionSet,
          around: inner,
        });
      } else {
        collect(fragment.selectionSet, inner);
      }
    }
  }
  for (const set of sets) collect(set, outermost);
  return collected;
}

function isIncluded({ directives }: SelectionNode, variables: Variables): boolean {
  if (!directives?.length) return true;
  return directives.every((directive) => {
    if (directive.name.value === "skip") return !conditionOf(directive, variables);
    return directive.name.value !== "include" || conditionOf(directive, variables);
  });
}
