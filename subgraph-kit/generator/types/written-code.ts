// What the resolvers that are written say about the types. Stubs say nothing.
import { type GraphQLAbstractType, type GraphQLNamedType, isObjectType } from "graphql";
import type { Project } from "../project.js";
import { isImplemented } from "../stubs/written-resolvers.js";
import { readsProperty } from "../user-code/reads-property.js";
import { asksForResolver, type Field } from "./asks-for-resolver.js";

/** Whether one of a type's interfaces has a resolver for the field. */
export function inheritsResolver(project: Project, type: GraphQLNamedType, field: Field): boolean {
  return interfacesOf(type).some(({ name }) => isImplemented(project.written, name, field.name));
}

export function hasWrittenResolver(
  project: Project,
  type: GraphQLNamedType,
  field: Field,
): boolean {
  return (
    isImplemented(project.written, type.name, field.name) || inheritsResolver(project, type, field)
  );
}

/** Whether a written resolver gives the field, and none of the type's needs it from the model. */
export function replacesProperty(project: Project, type: GraphQLNamedType, field: Field): boolean {
  const { property } = project.subgraph.bindings.ofField(type, field);
  return (
    !project.hasNarrowTypes &&
    hasWrittenResolver(project, type, field) &&
    ![type, ...interfacesOf(type)].some(({ name }) => isRead(project, name, property))
  );
}

/** Whether written code tells the concrete type of a value that has no `__typename`. */
export function tellsConcreteType(project: Project, type: GraphQLAbstractType): boolean {
  const { written, subgraph } = project;
  const possible = subgraph.schema.getPossibleTypes(type);
  const tells =
    isImplemented(written, type.name, "__resolveType") ||
    possible.every(({ name }) => isImplemented(written, name, "__isTypeOf"));
  return tells && !project.hasNarrowTypes && !isRead(project, type.name, "__typename");
}

/** Whether any resolver gets the type's model as its parent. */
export function isParentOfResolvers(project: Project, type: GraphQLNamedType): boolean {
  if (!isObjectType(type) || project.isFromPlugin(type.name)) return true;
  return Object.values(type.getFields()).some(
    (field) =>
      asksForResolver(project.subgraph, type, field) || hasWrittenResolver(project, type, field),
  );
}

function isRead({ written }: Project, group: string, property: string): boolean {
  return [...written.values()]
    .flatMap(({ groups }) => [...(groups.get(group)?.members ?? [])])
    .filter(([name]) => name !== "__resolveReference")
    .some(([, { definition }]) => readsProperty(definition.module, definition.node, property));
}

function interfacesOf(type: GraphQLNamedType): readonly GraphQLNamedType[] {
  return "getInterfaces" in type ? type.getInterfaces() : [];
}
