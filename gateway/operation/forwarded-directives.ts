import type { DirectiveNode, FieldNode, InlineFragmentNode } from "graphql";
import { remember } from "../../common/remember.js";
import { CONDITIONS } from "./conditions.js";
import { printArguments } from "./print-value.js";

/** A fragment that has directives for the subgraphs, which get its fields inside such a fragment. */
export interface DirectedFragment {
  /** The directives on the spread, or on the inline fragment. */
  readonly onUse: string;
  /** The directives on its definition. None for an inline fragment. */
  readonly onDefinition: string | undefined;
  /** The client's variables in those texts. */
  readonly variables: readonly string[];
}

type Directed = Pick<InlineFragmentNode, "directives">;

/** Those that the gateway does not apply itself. Adds the variables met to `variables`. */
export function printDirectives(nodes: readonly DirectiveNode[] = [], variables: string[]): string {
  let text = "";
  for (const { name, arguments: given } of nodes) {
    if (!CONDITIONS.has(name.value)) text += `@${name.value}${printArguments(given, variables)}`;
  }
  return text;
}

/** Of a field that is written several times, each directive as it stands where it is first used. */
export function printFieldDirectives(nodes: readonly FieldNode[], variables: string[]): string {
  let text = "";
  let firstUses: Map<string, FieldNode> | undefined;
  for (const node of nodes) {
    for (const directive of node.directives ?? []) {
      firstUses ??= new Map();
      if (remember(firstUses, directive.name.value, () => node) !== node) continue;
      text += printDirectives([directive], variables);
    }
  }
  return text;
}

/** Nothing, for the usual fragment that subgraphs need not know of. */
export function directedFragment(
  use: Directed,
  definition: Directed,
): DirectedFragment | undefined {
  if (!use.directives?.length && !definition.directives?.length) return undefined;
  const variables: string[] = [];
  const onUse = printDirectives(use.directives, variables);
  const onDefinition =
    use === definition ? undefined : printDirectives(definition.directives, variables);
  return onUse || onDefinition ? { onUse, onDefinition, variables } : undefined;
}
