import type { GraphQLField, GraphQLNamedType, GraphQLSchema } from "graphql";
import type { Subgraph } from "../../schema/subgraph.js";

export type Field = GraphQLField<unknown, unknown>;

export function isRootType(schema: GraphQLSchema, type: GraphQLNamedType): boolean {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  return roots.some((root) => root === type);
}

/** Whether the schema alone says that a field has a resolver, whatever its model holds. */
export function asksForResolver(subgraph: Subgraph, type: GraphQLNamedType, field: Field): boolean {
  const { resolver, batch } = subgraph.bindings.ofField(type, field);
  if (batch || isRootType(subgraph.schema, type) || isComputed(subgraph, type, field)) return true;
  // A property could not depend on the arguments.
  return resolver ?? field.args.length > 0;
}

/** Whether a field reads `info.requires`. */
export function isComputed(subgraph: Subgraph, type: GraphQLNamedType, field: Field): boolean {
  const isRequiring = subgraph.entities.get(type.name)?.requires.has(field.name) ?? false;
  return isRequiring && subgraph.settings.requires !== "explicit";
}
