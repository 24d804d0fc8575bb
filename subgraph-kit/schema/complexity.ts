import {
  type DefinitionNode,
  type DirectiveDefinitionNode,
  type DocumentNode,
  parse,
} from "graphql";
import type { FederationLink } from "./federation-link.js";
import { undeclaredDirectives } from "./kit-directives.js";

export const COMPLEXITY_URL = "https://sennit.dev/complexity/v0.1";

export const COMPLEXITY = parse(
  "directive @complexity(x: Int, mul: [String!]) on FIELD_DEFINITION",
  { noLocation: true },
).definitions[0] as DirectiveDefinitionNode;

/** What any composer needs in order to carry `@complexity` into the supergraph. */
export function complexityDeclaration(federation: FederationLink): readonly DefinitionNode[] {
  // `@composeDirective` came with federation 2.1.
  if (federation.major < 2 || federation.minor < 1) return [COMPLEXITY];
  const link = `extend schema
    @link(url: "${COMPLEXITY_URL}", import: ["@complexity"])
    @${federation.nameOf("composeDirective")}(name: "@complexity")`;
  return [...parse(link, { noLocation: true }).definitions, COMPLEXITY];
}

export function usesUndeclaredComplexity(document: DocumentNode): boolean {
  return undeclaredDirectives(document).has("complexity");
}
