// A subgraph serves its services' subscriptions unasked. It lists those in its SDL, with the types
// that only they need, so that the composer can leave them out if another subgraph has their names.
import {
  type ASTNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type NameNode,
  parse,
} from "graphql";
import { argumentValue } from "../../common/applied-directives.js";

const DIRECTIVE = "optionalSubscriptions";

/** @param names Such as `Subscription.ticked` and `Tick`. */
export function markOptional(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  return [
    `directive @${DIRECTIVE}(names: [String!]!) on SCHEMA`,
    `extend schema @${DIRECTIVE}(names: ${JSON.stringify(names)})`,
  ];
}

/** The SDL with blanks in place of what it marks, so that every other line keeps its number. */
export function withoutOptional(sdl: string): string {
  if (!sdl.includes(`@${DIRECTIVE}`)) return sdl;
  const { definitions } = parse(sdl);
  const marker = definitions
    .flatMap((node) => (node.kind === Kind.SCHEMA_EXTENSION && node.directives) || [])
    .find(({ name }) => name.value === DIRECTIVE);
  const names = new Set(argumentValue<string[]>(marker, "names"));
  const marked = definitions.flatMap((node): readonly ASTNode[] => {
    if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) return [];
    const all: readonly (ASTNode & { name: NameNode })[] = ("fields" in node && node.fields) || [];
    const fields = all.filter(({ name }) => names.has(`${node.name.value}.${name.value}`));
    const isEmptied = fields.length > 0 && fields.length === all.length;
    return isEmptied || names.has(node.name.value) ? [node] : fields;
  });
  const characters = sdl.split("");
  for (const { start, end } of marked.flatMap(({ loc }) => loc ?? [])) {
    for (let at = start; at < end; at++) if (sdl[at] !== "\n") characters[at] = " ";
  }
  return characters.join("");
}
