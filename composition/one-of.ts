import {
  type InputObjectType,
  isInputObjectType,
  type Schema,
  type Subgraphs,
} from "@apollo/federation-internals";
import { DirectiveLocation, type DocumentNode, GraphQLError, Kind, parse } from "graphql";

const NAME = "oneOf";
const DEFINITION = parse(`directive @${NAME} on INPUT_OBJECT`, { noLocation: true }).definitions;

/** `@oneOf` is part of GraphQL, so a schema need not declare it. The composer does not know it. */
export function declareOneOf(document: DocumentNode): DocumentNode {
  const { definitions } = document;
  const isDeclared = definitions.some(
    (node) => node.kind === Kind.DIRECTIVE_DEFINITION && node.name.value === NAME,
  );
  const isUsed = definitions.some(
    (node) => "directives" in node && node.directives?.some(({ name }) => name.value === NAME),
  );
  return isDeclared || !isUsed
    ? document
    : { ...document, definitions: [...definitions, ...DEFINITION] };
}

/** An input type is `@oneOf` in the supergraph if it is in any subgraph, so that all accept it. */
export function carryOneOf(subgraphs: Subgraphs, supergraph: Schema): void {
  for (const { schema, name: subgraph } of subgraphs) {
    for (const { parent } of schema.directive(NAME)?.applications() ?? []) {
      const type = supergraph.type((parent as InputObjectType).name);
      if (!type || !isInputObjectType(type)) continue;
      const required = type
        .fields()
        .find((it) => it.type?.kind === "NonNullType" || it.defaultValue !== undefined);
      if (required) {
        throw new GraphQLError(
          `"${type.name}" is @oneOf in subgraph "${subgraph}", so "${required.coordinate}" must be nullable and have no default in every subgraph.`,
          { nodes: schema.type(type.name)?.sourceAST },
        );
      }
      const definition =
        supergraph.directive(NAME) ??
        supergraph.addDirectiveDefinition(NAME).addLocations(DirectiveLocation.INPUT_OBJECT);
      if (!type.hasAppliedDirective(definition)) type.applyDirective(definition);
    }
  }
}
