import { existsSync } from "node:fs";
import {
  type ASTNode,
  type GraphQLNamedType,
  type GraphQLObjectType,
  isAbstractType,
  isIntrospectionType,
  isObjectType,
  isSpecifiedScalarType,
} from "graphql";
import { InputError } from "../../common/problem.js";
import type { OpenSubgraph } from "../config/open-subgraph.js";
import { FEDERATION_FIELDS } from "../schema/federation-plugin.js";
import type { Subgraph } from "../schema/subgraph.js";
import type { Layout } from "./layout.js";
import {
  readWrittenHandlers,
  readWrittenResolvers,
  type WrittenMaps,
} from "./stubs/written-resolvers.js";
import { type Field, isRootType } from "./types/asks-for-resolver.js";
import type { UserCode } from "./user-code/user-code.js";

/** A subgraph, and what its user and its plugins have written for it. */
export interface Project extends OpenSubgraph {
  readonly layout: Layout;
  readonly user: UserCode;
  /** The user's and their plugins' types: root types, and then the rest by name. */
  readonly types: readonly GraphQLNamedType[];
  /** The names of the types that an interface or a union can be. */
  readonly concreteTypes: ReadonlySet<string>;
  readonly written: WrittenMaps;
  readonly writtenHandlers: WrittenMaps;
  readonly hasLoaders: boolean;
  /** Leaves out what only lets more code compile, such as numbers as ids. */
  readonly hasNarrowTypes?: boolean;
  /** Whether a plugin resolves `resolvers[group][member]`, or has anything for `group`. */
  isFromPlugin(group: string, member?: string): boolean;
}

export async function readProject(
  open: OpenSubgraph,
  layout: Layout,
  user: UserCode,
): Promise<Project> {
  const { subgraph, plugins, config } = open;
  const types = ownTypes(subgraph);
  if (types.length === 0) {
    const [first] = open.sources;
    const place = first ? { file: first.name } : config.placeOf(["schema"]);
    const message = 'The schema is empty. Give it a type, such as "type Query { hello: String }".';
    throw new InputError({ message, place });
  }
  const isGroup = (name: string): boolean =>
    name === "Entity" || types.some((t) => t.name === name);
  const concrete = types.filter(isAbstractType).flatMap((t) => subgraph.schema.getPossibleTypes(t));
  const hasResolvers = !config.value.models_only;

  const entry = hasResolvers && existsSync(layout.entry) && (await user.module(layout.entry));
  const supplied = new Set(
    plugins
      .flatMap((plugin) => Object.entries(plugin.resolvers?.(subgraph) ?? {}))
      .flatMap(([group, members]) => [group, ...Object.keys(members).map((m) => `${group}.${m}`)]),
  );
  return {
    ...open,
    layout,
    user,
    types,
    concreteTypes: new Set(concrete.map(({ name }) => name)),
    written: hasResolvers ? await readWrittenResolvers(layout, user, isGroup) : new Map(),
    writtenHandlers: hasResolvers ? await readWrittenHandlers(layout, user) : new Map(),
    hasLoaders: entry && (await user.exported(entry, "loaders", "value")) !== undefined,
    isFromPlugin: (group, member) => supplied.has(member ? `${group}.${member}` : group),
  };
}

export function fieldsOf(type: GraphQLObjectType): Field[] {
  return Object.values(type.getFields()).filter(({ name }) => !FEDERATION_FIELDS.has(name));
}

export function schemaFileOf(element: { readonly astNode?: ASTNode | null }): string | undefined {
  return element.astNode?.loc?.source.name;
}

function ownTypes({ schema, builtIns }: Subgraph): GraphQLNamedType[] {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const others = Object.values(schema.getTypeMap())
    .filter((type) => !isRootType(schema, type) && !builtIns.has(type.name))
    .filter((type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return [...roots.filter(isObjectType).filter((root) => fieldsOf(root).length > 0), ...others];
}
