import { getNamedType, isCompositeType, isObjectType } from "graphql";
import type { ModelBinding, SubgraphConfig } from "../../../config/subgraph-config.js";
import type { Subgraph } from "../../../schema/subgraph.js";
import type { Model } from "../model/model.js";

/** Makes each table's row the model of its type, so that users' resolvers see hidden columns. */
export function bindRows(
  config: SubgraphConfig,
  subgraph: Subgraph,
  model: Model,
  module: string,
): void {
  const bindingOf = (type: string): ModelBinding => {
    if (!Object.hasOwn(config.models, type)) config.models[type] = {};
    return config.models[type] as ModelBinding;
  };
  const askForResolver = (type: string, field: string): void => {
    const binding = bindingOf(type);
    binding.fields = { ...binding.fields, [field]: { resolver: true, ...binding.fields?.[field] } };
  };
  for (const { typeName = "" } of model.tables) {
    const type = subgraph.schema.getType(typeName);
    if (!isObjectType(type)) continue;
    bindingOf(typeName).type ??= `${module}#${typeName}Row`;
    // No row holds an object, so such a field is a relation or the user's to write.
    for (const field of Object.values(type.getFields())) {
      if (isCompositeType(getNamedType(field.type)) && !subgraph.isExternal(type, field)) {
        askForResolver(typeName, field.name);
      }
    }
  }
  for (const { parent, field } of model.relations) askForResolver(parent.typeName, field);
}
