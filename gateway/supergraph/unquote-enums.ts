import {
  type GraphQLCompositeType,
  type GraphQLSchema,
  getNamedType,
  isEnumType,
  Kind,
  type SelectionSetNode,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from "graphql";

/**
 * Older composers write an enum in a field set as a string, `f(unit: "KG")`, which a subgraph would
 * refuse. Gives the same node if there is none.
 */
export function unquoteEnums(
  set: SelectionSetNode,
  parent: GraphQLCompositeType,
  schema: GraphQLSchema,
): SelectionSetNode {
  const typeInfo = new TypeInfo(schema, parent);
  const visitor = visitWithTypeInfo(typeInfo, {
    StringValue({ value }) {
      const type = getNamedType(typeInfo.getInputType());
      return isEnumType(type) && type.getValue(value) ? { kind: Kind.ENUM, value } : undefined;
    },
  });
  return visit(set, visitor);
}
