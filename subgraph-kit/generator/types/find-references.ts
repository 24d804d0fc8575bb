import { type GraphQLNamedType, getNamedType } from "graphql";
import type { FieldSet } from "../../schema/field-set.js";
import type { Project } from "../project.js";
import type { BoundModel } from "./bind-models.js";
import { isParentOfResolvers } from "./written-code.js";

/**
 * The entities, and the types in their keys, whose `ID`s resolvers may give as numbers. A type
 * with resolvers of its own is not among them, since those are promised a string.
 */
export function findReferences(
  project: Project,
  models: ReadonlyMap<string, BoundModel>,
): Set<GraphQLNamedType> {
  const { subgraph, config } = project;
  const references = new Set<GraphQLNamedType>();
  const add = ({ type, fields }: FieldSet): boolean => {
    // A function that populates an entity gets its model too.
    const isPopulated = subgraph.entities.get(type.name)?.allRequires !== undefined;
    if (isPopulated || models.has(type.name) || isParentOfResolvers(project, type)) return false;
    const ids = fields.filter(({ children, definition }) =>
      children ? add(children) : getNamedType(definition.type).name === "ID",
    );
    if (ids.length > 0) references.add(type);
    return ids.length > 0;
  };
  const { models_only, scalars } = config.value;
  if (project.hasNarrowTypes || models_only || scalars.ID) return references;
  for (const { keys } of subgraph.entities.values()) for (const { fields } of keys) add(fields);
  return references;
}
