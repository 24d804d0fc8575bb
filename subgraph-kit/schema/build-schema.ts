import {
  buildASTSchema,
  type DefinitionNode,
  type GraphQLSchema,
  introspectionTypes,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  specifiedScalarTypes,
  type TypeDefinitionNode,
} from "graphql";
import { validateSDL } from "graphql/validation/validate.js";
import type { Problem } from "../../common/problem.js";
import { explainUnknownDirective } from "./explain-unknown-directive.js";
import { documentOf } from "./parse-sources.js";
import { failOn, located, problemAt, problemsOf } from "./schema-error.js";

/** Builds a schema in which, as federation allows, `extend type` needs no base type. */
export function buildSchema(definitions: readonly DefinitionNode[]): GraphQLSchema {
  failOn(definitions.flatMap(findExtendedBuiltIn));
  const document = documentOf(withBaseTypes(definitions));
  failOn(
    validateSDL(document)
      .flatMap(problemsOf)
      .map((each) => ({ ...each, message: explainUnknownDirective(each.message, document) })),
  );
  return located(() => buildASTSchema(document, { assumeValidSDL: true }));
}

function findExtendedBuiltIn(node: DefinitionNode): Problem[] {
  if (!isTypeExtensionNode(node)) return [];
  const { value } = node.name;
  if (![...specifiedScalarTypes, ...introspectionTypes].some(({ name }) => name === value))
    return [];
  return [problemAt(node.name, `"${value}" is built into GraphQL, so it cannot be extended.`)];
}

function withBaseTypes(definitions: readonly DefinitionNode[]): DefinitionNode[] {
  const defined = new Set(definitions.filter(isTypeDefinitionNode).map(({ name }) => name.value));
  return definitions.map((node) => {
    if (!isTypeExtensionNode(node) || defined.has(node.name.value)) return node;
    defined.add(node.name.value);
    return { ...node, kind: node.kind.replace("Extension", "Definition") } as TypeDefinitionNode;
  });
}
