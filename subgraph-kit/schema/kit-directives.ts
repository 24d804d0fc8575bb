import { type DirectiveDefinitionNode, type DocumentNode, Kind, parse, visit } from "graphql";

/** The directives that steer the kit. Users do not declare them, and nobody else sees them. */
export const KIT_DIRECTIVES = parse(
  `
  "Chooses between finders for one key and finders for many."
  directive @entityResolver(multi: Boolean) on OBJECT | INTERFACE

  "Binds a type to one of your own, such as ./db.js#ProductRow."
  directive @tsModel(type: String!) on OBJECT | INTERFACE | UNION | INPUT_OBJECT | ENUM | SCALAR

  "Asks for a resolver or a batch resolver, or names the model's property."
  directive @tsField(resolver: Boolean, batch: Boolean, name: String) on FIELD_DEFINITION

  "Attaches metadata for plugins and for your own code."
  directive @tsTag(key: String!, value: String) repeatable on
    | OBJECT | INTERFACE | UNION | INPUT_OBJECT | ENUM | SCALAR
    | FIELD_DEFINITION | INPUT_FIELD_DEFINITION
  `,
  { noLocation: true },
).definitions as readonly DirectiveDefinitionNode[];

export function declaredDirectives({ definitions }: DocumentNode): Set<string> {
  return new Set(
    definitions.flatMap((each) => (each.kind === Kind.DIRECTIVE_DEFINITION ? each.name.value : [])),
  );
}

/** The names of the directives that a document uses and does not declare. */
export function undeclaredDirectives(document: DocumentNode): Set<string> {
  const declared = declaredDirectives(document);
  const names = new Set<string>();
  visit(document, {
    Directive({ name }) {
      if (!declared.has(name.value)) names.add(name.value);
      return false;
    },
  });
  return names;
}

/**
 * Removes the kit's directives from a document that does not declare them, and the directives in
 * `others` with their definitions. Every node keeps its location.
 */
export function stripKitDirectives(
  document: DocumentNode,
  others: Iterable<string> = [],
): DocumentNode {
  const declared = declaredDirectives(document);
  const undeclared = KIT_DIRECTIVES.map(({ name }) => name.value).filter((n) => !declared.has(n));
  const names = new Set([...undeclared, ...others]);
  const drop = (node: { name: { value: string } }): null | undefined =>
    names.has(node.name.value) ? null : undefined;
  // `extend type Product @tsModel(...)` would be left with nothing, which is not valid SDL.
  const { definitions } = visit(document, { Directive: drop, DirectiveDefinition: drop });
  return { ...document, definitions: definitions.filter((each) => !isEmptyExtension(each)) };
}

export function isEmptyExtension(node: { kind: Kind }): boolean {
  const isFilled = (part: unknown): boolean => Array.isArray(part) && part.length > 0;
  return node.kind.endsWith("Extension") && !Object.values(node).some(isFilled);
}
