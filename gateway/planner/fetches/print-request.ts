import { Kind, type TypeNode } from "graphql";
import type { Operation } from "../../../server/document/operation.js";
import { printDirectives } from "../../operation/forwarded-directives.js";
import { printValue, sentVariableName } from "../../operation/print-value.js";
import type { Subgraph } from "../../supergraph/supergraph.js";
import type { Fetch, SubgraphSelection } from "../plan.js";

/** A subgraph's operation, and the names in it. */
export interface PrintedRequest {
  readonly query: string;
  /** The client's variables that it declares. */
  readonly variables: readonly string[];
  /** One for each selection under `_entities`. */
  readonly lists: readonly PrintedList[];
}

export interface PrintedList {
  readonly responseKey: string;
  readonly variable: string;
  readonly contextVariables: readonly string[];
  /** With the fragments that it uses, and the operation's directives, which may change it. */
  readonly selection: string;
}

/** Stands for the list's number in a selection. No literal holds it: strings are escaped. */
const LIST_NUMBER = "\0";

export function contextVariable(index: number): string {
  return `context${LIST_NUMBER}_${index + 1}`;
}

/** Each list has its own copy of a fragment that uses the list's variables. */
export function fragmentName(index: number, body: string): string {
  return `F${index + 1}${body.includes(LIST_NUMBER) ? `_${LIST_NUMBER}` : ""}`;
}

/** The fetch's operation with these selections: its batches', or whichever of them have entities. */
export function printRequest(
  { kind, batches, subgraph }: Fetch,
  selections: readonly SubgraphSelection[],
  operation: Operation,
): PrintedRequest {
  const isRoot = !batches[0]?.targets[0]?.representations;
  const used: string[] = [];
  for (const selection of selections) for (const name of selection.variables) used.push(name);
  // A mutation's directive goes with the queries that complete its result only if it may.
  const directives = printDirectives(
    operation.definition.directives?.filter(({ name }) =>
      subgraph.directivesOn[kind].has(name.value),
    ),
    used,
  );
  const variables = new Set(used);
  const { clients, onVariables } = declare(variables, operation, subgraph);

  const declarations: string[] = [];
  const definitions = new Set<string>();
  const lists: PrintedList[] = [];
  const fields = selections.map(({ text, fragments, contextTypes }, index) => {
    const number = index === 0 ? "" : `${index + 1}`;
    const numbered = (template: string): string =>
      contextTypes.length > 0 ? template.replaceAll(LIST_NUMBER, number) : template;
    for (const fragment of fragments) definitions.add(numbered(fragment));
    if (isRoot) return text;
    const responseKey = `_entities${number}`;
    const variable = `representations${number}`;
    const contextVariables = contextTypes.map((_type, at) => numbered(contextVariable(at)));
    const selection = numbered(text);
    lists.push({
      responseKey,
      variable,
      contextVariables,
      selection: selection + numbered(fragments.join("")) + directives + onVariables,
    });
    declarations.push(`$${variable}:[_Any!]!`);
    contextVariables.forEach((name, at) => {
      declarations.push(`$${name}:${contextTypes[at]}`);
    });
    return `${number && `${responseKey}:`}_entities(representations:$${variable}){${selection}}`;
  });

  declarations.push(...clients);
  const head = operation.name ? `${kind} ${operation.name}` : kind;
  const signature = declarations.length > 0 ? `(${declarations.join(",")})` : "";
  const query = `${head}${signature}${directives}{${fields.join(" ")}}${[...definitions].join("")}`;
  return { query, variables: [...variables], lists };
}

/** The declarations of the client's variables, and apart from them, the directives that they have. */
function declare(
  names: ReadonlySet<string>,
  { definition }: Operation,
  subgraph: Subgraph,
): { clients: string[]; onVariables: string } {
  const clients: string[] = [];
  let onVariables = "";
  for (const { variable, type, defaultValue, directives } of definition.variableDefinitions ?? []) {
    if (!names.has(variable.name.value)) continue;
    const name = sentVariableName(variable.name.value);
    // Only its default lets a nullable variable stand where null is ruled out.
    const fallback = defaultValue ? `=${printValue(defaultValue, [])}` : "";
    const own = printDirectives(directives, []);
    clients.push(`$${name}:${printType(type, subgraph)}${fallback}${own}`);
    if (own) onVariables += ` $${name}${own}`;
  }
  return { clients, onVariables };
}

/** Inside a custom scalar's literal, a variable may be of a type that the subgraph does not have. */
function printType(node: TypeNode, subgraph: Subgraph): string {
  if (node.kind === Kind.NAMED_TYPE) {
    return subgraph.inputTypes.has(node.name.value) ? node.name.value : "_Any";
  }
  const inner = printType(node.type, subgraph);
  return node.kind === Kind.LIST_TYPE ? `[${inner}]` : `${inner}!`;
}
