import {
  type GraphQLIsTypeOfFn,
  type GraphQLTypeResolver,
  isAbstractType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
} from "graphql";
import type { Tags } from "../schema/settings.js";
import type { Subgraph } from "../schema/subgraph.js";
import type { Batching } from "./batch/batching.js";
import type { ResolverMap } from "./resolver-map.js";

type TypeResolver = GraphQLTypeResolver<unknown, unknown>;

/** Sets `__resolveType` and `__isTypeOf`, and puts `@tsTag`'s metadata in `extensions.tags`. */
export function installTypes(
  { schema, bindings }: Subgraph,
  resolvers: ResolverMap,
  batching: Batching,
): void {
  for (const type of Object.values(schema.getTypeMap())) {
    const resolveType = resolvers.get(type.name, "__resolveType") as TypeResolver | undefined;
    if (resolveType && isAbstractType(type)) {
      type.resolveType = (value, context, info, abstract) =>
        batching.waitFor(resolveType(value, context, info, abstract), info) as string;
    }
    const isTypeOf = resolvers.get(type.name, "__isTypeOf");
    if (isTypeOf && isObjectType(type)) {
      type.isTypeOf = isTypeOf as GraphQLIsTypeOfFn<unknown, unknown>;
    }

    addTags(type, bindings.ofType(type).tags);
    if (!isObjectType(type) && !isInterfaceType(type) && !isInputObjectType(type)) continue;
    for (const field of Object.values(type.getFields())) {
      addTags(field, bindings.ofField(type, field).tags);
    }
  }
}

function addTags(element: { extensions: object }, tags: Tags): void {
  if (Object.keys(tags).length > 0) element.extensions = { ...element.extensions, tags };
}
