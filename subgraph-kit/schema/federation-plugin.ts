import {
  type DefinitionNode,
  type DocumentNode,
  type GraphQLSchema,
  isObjectType,
  Kind,
} from "graphql";
import { appliedDirectives } from "../../common/applied-directives.js";
import { linkedDefinitions } from "./apollo-subgraph.js";
import { isSchemaNode, readFederationLink } from "./federation-link.js";
import { declaredDirectives } from "./kit-directives.js";
import { documentOf } from "./parse-sources.js";
import type { Plugin } from "./plugin.js";

/** The types that federation adds late. Their names are reserved. */
export const FEDERATION_TYPES: ReadonlySet<string> = new Set(["_Any", "_Entity", "_Service"]);
export const FEDERATION_FIELDS: ReadonlySet<string> = new Set(["_entities", "_service"]);

/** Declares federation's directives early, and `_entities` and `_service` late. */
export const federationPlugin: Plugin = {
  name: "federation",
  injectSourcesEarly: (document) => ({ typeDefs: missingDefinitions(document), builtIn: true }),
  injectSourcesLate: (schema) => ({ typeDefs: entryPoints(schema), builtIn: true }),
};

/** Apollo's library knows each version's definitions, so it is given the `@link`s to expand. */
function missingDefinitions(document: DocumentNode): DocumentNode {
  const links = document.definitions
    .filter(isSchemaNode)
    .flatMap((node) => node.directives ?? [])
    .filter((directive) => directive.arguments?.some(({ name }) => name.value === "url"))
    .filter((directive) => directive.name.value === "link");
  const header: DefinitionNode = { kind: Kind.SCHEMA_EXTENSION, directives: links };
  const linked = linkedDefinitions(documentOf(links.length > 0 ? [header] : []));

  const directives = declaredDirectives(document);
  const types = new Set(["Query", ...FEDERATION_TYPES, ...declaredTypes(document)]);
  return documentOf(
    linked.filter((node) => {
      const name = "name" in node ? (node.name?.value ?? "") : "";
      return !(node.kind === Kind.DIRECTIVE_DEFINITION ? directives : types).has(name);
    }),
  );
}

function declaredTypes({ definitions }: DocumentNode): string[] {
  return definitions.flatMap((node) =>
    node.kind.endsWith("TypeDefinition") && "name" in node ? (node.name?.value ?? []) : [],
  );
}

function entryPoints(schema: GraphQLSchema): string {
  const header = [schema.astNode ?? [], schema.extensionASTNodes].flat();
  const key = readFederationLink(header).nameOf("key");
  const entities = Object.values(schema.getTypeMap()).filter(
    (type) => isObjectType(type) && appliedDirectives(type, key).length > 0,
  );
  const query = schema.getQueryType()?.name;
  const root = query ?? "Query";
  return [
    "scalar _Any",
    "type _Service { sdl: String }",
    `extend type ${root} { _service: _Service! }`,
    !query && schema.astNode ? "extend schema { query: Query }" : "",
    entities.length > 0
      ? `union _Entity = ${entities.join(" | ")}
         extend type ${root} { _entities(representations: [_Any!]!): [_Entity]! }`
      : "",
  ].join("\n");
}
