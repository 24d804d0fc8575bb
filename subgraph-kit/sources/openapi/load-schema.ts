/**
 * Makes an executable schema of a document, such that whatever the document allows arrives.
 *
 * `document/` reads its operations and schemas. `shapes/` gives each schema a name and a shape.
 * `types/` makes GraphQL's types and resolvers of those, and `http/` makes the requests.
 */
import { GraphQLObjectType, GraphQLSchema, GraphQLString } from "graphql";
import type { ServiceSchema } from "../services/service.js";
import type { OpenapiDocument } from "./document/read-document.js";
import { canCall } from "./http/call.js";
import { type ModelOptions, readModel } from "./shapes/read-model.js";
import { InputTypes } from "./types/input-types.js";
import { LeafTypes } from "./types/leaf-types.js";
import { readLinks } from "./types/links.js";
import type { Fields } from "./types/object-fields.js";
import { OperationFields } from "./types/operation-fields.js";
import { OutputTypes } from "./types/output-types.js";

/** GraphQL wants a field in `Query`, even of a document that has no GET. */
const NO_QUERIES: Fields = { dummy: { type: GraphQLString, resolve: () => "dummy" } };

/** The schema's context is an `ApiContext`. */
export function loadSchema(document: OpenapiDocument, options: ModelOptions = {}): ServiceSchema {
  const model = readModel(document, options);
  const leaves = new LeafTypes();
  const inputs = new InputTypes(model, leaves);
  const outputs = new OutputTypes(model, leaves);
  const fields = new OperationFields(model, inputs, outputs);
  for (const { owner, name, field } of readLinks(model, fields)) {
    const { links } = outputs.fields;
    links.set(owner, { ...links.get(owner), [name]: field });
  }

  const operations = [...model.results.keys()];
  const rootType = (name: string, otherwise?: Fields): GraphQLObjectType | undefined => {
    const own = operations.filter(({ root }) => root === name);
    const entries = own.map((operation) => [operation.field, fields.of(operation)]);
    const all = own.length > 0 ? Object.fromEntries(entries) : otherwise;
    return all && new GraphQLObjectType({ name, fields: all });
  };
  const roots = { query: rootType("Query", NO_QUERIES), mutation: rootType("Mutation") };
  const unsupported = operations
    .filter((operation) => !canCall(operation, fields.resultOf(operation)))
    .map(({ root, field }) => `${root}.${field}`);
  return { schema: withEveryType(roots, outputs, inputs), unsupported };
}

/** Types are made as they are reached, and an interface's subtypes may lead to more interfaces. */
function withEveryType(
  roots: { query?: GraphQLObjectType | undefined; mutation?: GraphQLObjectType | undefined },
  outputs: OutputTypes,
  inputs: InputTypes,
): GraphQLSchema {
  for (let count = -1; count !== outputs.implementations.size; ) {
    count = outputs.implementations.size;
    new GraphQLSchema({ ...roots, types: [...outputs.implementations] });
  }
  // A type that extends a part of another through `allOf` has that part's name, if nothing else does.
  const used = new Set([...outputs.known.values(), ...inputs.known.values()].map(String));
  for (const [known, key] of [
    [outputs.known, "name"],
    [inputs.known, "inputName"],
  ] as const) {
    for (const [shape, type] of known) {
      const name = shape.kind === "object" && shape.base?.[key];
      if (!name || used.has(name)) continue;
      used.add(name);
      type.name = name;
    }
  }
  const types = [roots.query ?? [], roots.mutation ?? [], ...outputs.implementations].flat();
  return new GraphQLSchema({ ...roots, types });
}
