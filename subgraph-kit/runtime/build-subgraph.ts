import { GraphQLSchema, isUnionType } from "graphql";
import { loadSubgraph, type Subgraph } from "../schema/load-subgraph.js";
import { directivesNeedingHandlers } from "../schema/needs-handler.js";
import type { TypeDefs } from "../schema/parse-sources.js";
import type { Plugin } from "../schema/plugin.js";
import type { Settings } from "../schema/settings.js";
import { checkFunctions } from "./check-functions.js";
import { EntitiesResolver } from "./entities/entities-resolver.js";
import { installFields } from "./install-fields.js";
import { installTypes } from "./install-types.js";
import { createLoaders } from "./loaders/create-loaders.js";
import { memberOf } from "./member-of.js";
import type { Handlers } from "./middleware/directive-handlers.js";
import { Middleware } from "./middleware/middleware.js";
import { ResolverMap, type Resolvers } from "./resolver-map.js";
import { installLeafTypes } from "./scalars/install-leaf-types.js";
import type { Hooks } from "./types.js";

/** The user's code for a subgraph. */
export interface Implementation<Context> {
  /** Resolvers by type and field, and finders under `Entity`. In a list, the later ones win. */
  readonly resolvers?: Resolvers | readonly Resolvers[] | undefined;
  /** Handlers for the schema's directives, by name without the `@`. */
  readonly directives?: object | undefined;
  /**
   * Batch functions by name, each alone or as `{ load, key, max_batch_size }`. Each request gets its
   * own DataLoader for each, in `info.loaders`.
   */
  readonly loaders?: object | undefined;
  readonly hooks?: Hooks<Context> | undefined;
  readonly plugins?: readonly Plugin[] | undefined;
}

export interface BuildOptions<Context = unknown> extends Implementation<Context> {
  readonly typeDefs: TypeDefs;
  readonly settings?: Settings | undefined;
}

export interface BuiltSubgraph {
  readonly schema: GraphQLSchema;
  /** About what the schema needs, but was not given. */
  readonly warnings: readonly string[];
}

/** Makes a subgraph schema that any GraphQL server can run. Throws on faults, and says where. */
export function buildSubgraph<Context = unknown>(options: BuildOptions<Context>): GraphQLSchema {
  return implement(loadSubgraph(options), options).schema;
}

/** Puts the user's code into a loaded subgraph, whose types it changes in place. */
export function implement<Context>(
  subgraph: Subgraph,
  implementation: Implementation<Context>,
): BuiltSubgraph {
  checkFunctions(implementation);
  const { plugins = [], directives = {}, loaders, hooks = {} } = implementation;
  const resolvers = new ResolverMap(subgraph, [
    ...plugins.flatMap((plugin) => plugin.resolvers?.(subgraph) ?? []),
    ...[implementation.resolvers ?? []].flat(),
  ]);
  installLeafTypes(subgraph.schema, resolvers);
  const entities = new EntitiesResolver(subgraph, resolvers);
  installFederation(subgraph, entities);

  const batching = installFields({
    subgraph,
    resolvers,
    middleware: new Middleware(subgraph, directives as Handlers, hooks as Hooks<unknown>),
    attachLoaders: loaders && createLoaders(loaders, subgraph),
  });
  installTypes(subgraph, resolvers, batching);

  const config = subgraph.schema.toConfig();
  const visible = config.directives.filter(({ name }) => !subgraph.hiddenDirectives.has(name));
  const schema = new GraphQLSchema({ ...config, directives: visible });
  const unhandled = directivesNeedingHandlers(subgraph).filter(
    (name) => !memberOf(directives, name),
  );
  const warnings = [
    ...listing("Fetching entities will fail without these finders", entities.missingFinders),
    ...listing(
      "These directives have no handler, so they do nothing",
      unhandled.map((name) => `@${name}`),
    ),
  ];
  return { schema, warnings };
}

function listing(sentence: string, names: readonly string[]): string[] {
  return names.length > 0 ? [`${sentence}: ${names.join(", ")}.`] : [];
}

function installFederation({ schema, publishedSdl }: Subgraph, entities: EntitiesResolver): void {
  const { _service, _entities } = schema.getQueryType()?.getFields() ?? {};
  const union = schema.getType("_Entity");
  if (_service) _service.resolve = () => ({ sdl: publishedSdl });
  if (_entities) _entities.resolve = entities.resolve;
  if (isUnionType(union)) union.resolveType = entities.resolveType;
}
