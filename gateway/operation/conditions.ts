import { type DirectiveNode, Kind, type SelectionSetNode } from "graphql";
import type { Operation } from "../../server/document/operation.js";
import { Refusal } from "../../server/refusal.js";

export type Variables = Readonly<Record<string, unknown>>;

/** The directives that the gateway applies itself. Any other goes to the subgraph. */
export const CONDITIONS: ReadonlySet<string> = new Set(["skip", "include", "defer"]);

/** The value of a directive's `if`. Only `@defer` may leave it out, which means true. */
export function conditionOf(directive: DirectiveNode, variables: Variables): boolean {
  const node = directive.arguments?.find(({ name }) => name.value === "if")?.value;
  if (node?.kind === Kind.BOOLEAN) return node.value;
  if (node?.kind !== Kind.VARIABLE) return true;
  const value = variables[node.name.value];
  if (value !== null) return value !== false;
  throw Refusal.of(
    "BAD_USER_INPUT",
    `Variable "$${node.name.value}" is null, but @${directive.name.value} needs true or false.`,
  );
}

export function labelOf(defer: DirectiveNode): string | undefined {
  const node = defer.arguments?.find(({ name }) => name.value === "label")?.value;
  return node?.kind === Kind.STRING ? node.value : undefined;
}

/** The variables whose values shape the operation's plan. */
export function conditionVariables({ definition, fragments }: Operation): string[] {
  if (!definition.variableDefinitions?.length) return [];
  const names = new Set<string>();
  function search({ selections }: SelectionSetNode): void {
    for (const node of selections) {
      for (const directive of node.directives ?? []) {
        if (!CONDITIONS.has(directive.name.value)) continue;
        for (const { name, value } of directive.arguments ?? []) {
          if (name.value === "if" && value.kind === Kind.VARIABLE) names.add(value.name.value);
        }
      }
      if (node.kind !== Kind.FRAGMENT_SPREAD && node.selectionSet) search(node.selectionSet);
    }
  }
  for (const { selectionSet } of [definition, ...fragments.values()]) search(selectionSet);
  return [...names];
}
