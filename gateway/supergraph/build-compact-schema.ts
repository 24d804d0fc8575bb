import { buildASTSchema, type DocumentNode, type GraphQLSchema } from "graphql";

const NO_EXTENSIONS = Object.freeze(Object.create(null));
const NO_ARGUMENTS = Object.freeze([]);

interface Element {
  extensions: unknown;
  args?: readonly Element[];
}

/**
 * Builds a schema whose elements share their empty parts. graphql-js gives each a hash table of its
 * own for `extensions`, which is larger than the element.
 */
export function buildCompactSchema(document: DocumentNode): GraphQLSchema {
  // A composer has validated the directives already, and doing so again doubles the start-up time.
  const schema = buildASTSchema(document, { assumeValidSDL: true });
  for (const type of Object.values(schema.getTypeMap())) {
    // What has no node is graphql-js's own, and belongs to every schema in the process.
    if (!type.astNode) continue;
    shareEmptyParts(type);
    if ("getFields" in type) Object.values<Element>(type.getFields()).forEach(shareEmptyParts);
    if ("getValues" in type) type.getValues().forEach(shareEmptyParts);
  }
  return schema;
}

function shareEmptyParts(element: Element): void {
  element.extensions = NO_EXTENSIONS;
  if (element.args?.length === 0) element.args = NO_ARGUMENTS;
  element.args?.forEach(shareEmptyParts);
}
