import { type DefinitionNode, type GraphQLSchema, Kind, print, visit } from "graphql";

/**
 * The API schema as SDL, from the nodes that it was built of. graphql-js's `printSchema` throws when
 * a custom scalar's default is an object or a list.
 */
export function printApiSchema(schema: GraphQLSchema): string {
  const elements = [schema, ...schema.getDirectives(), ...Object.values(schema.getTypeMap())];
  const definitions = elements.flatMap((element): DefinitionNode[] => [
    ...(element.astNode ? [element.astNode] : []),
    ...("extensionASTNodes" in element ? element.extensionASTNodes : []),
  ]);
  const document = visit(
    { kind: Kind.DOCUMENT, definitions },
    {
      Directive: ({ name }) =>
        /^(deprecated|specifiedBy|oneOf)$/.test(name.value) ? undefined : null,
      // An extension that only added directives would be no valid SDL without them.
      leave: (node) =>
        node.kind.endsWith("Extension") && /^extend \w+ ?\w*$/.test(print(node)) ? null : undefined,
    },
  );
  return print(document);
}
