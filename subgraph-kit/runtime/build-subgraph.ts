import { GraphQLSchema, isUnionType } from "graphql";
import { findIdleGuards } from "../schema/find-idle-guards.js";
import { loadSubgraph } from "../schema/load-subgraph.js";
import type { TypeDefs } from "../schema/parse-sources.js";
import type { Plugin } from "../schema/plugin.js";
import type { Settings } from "../schema/settings.js";
import { stubLabelIn } from "../schema/stub-text.js";
import type { Subgraph } from "../schema/subgraph.js";
import { checkFunctions } from "./check-functions.js";
import { EntitiesResolver } from "./entities/entities-resolver.js";
import { installFields } from "./install-fields.js";
import { installTypes } from "./install-types.js";
import { createLoaders } from "./loaders/create-loaders.js";
import { DirectiveHandlers, type Handlers } from "./middleware/directive-handlers.js";
import { Middleware } from "./middleware/middleware.js";
import { refusingHandlers, unhandledDirectives } from "./middleware/unhandled-directives.js";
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
  const subgraph = loadSubgraph(options);
  if (options.directives) return implement(subgraph, options).schema;

  // A program that gives no handlers at all may leave its guards to its server, or to `mapSchema`.
  const { guards } = unhandledDirectives(subgraph, {});
  const sentence = "These guards have no handler, so they protect only what your server enforces";
  for (const warning of listing(sentence, guards.map(withAt))) process.emitWarning(warning);
  return implement(subgraph, options, { refusesForGuards: false }).schema;
}

/** Puts the user's code into a loaded subgraph, whose types it changes in place. */
export function implement<Context>(
  subgraph: Subgraph,
  implementation: Implementation<Context>,
  { refusesForGuards = true } = {},
): BuiltSubgraph {
  checkFunctions(implementation);
  const { plugins = [], directives = {}, loaders, hooks = {} } = implementation;
  const resolvers = new ResolverMap(subgraph, [
    ...plugins.flatMap((plugin) => plugin.resolvers?.(subgraph) ?? []),
    ...[implementation.resolvers ?? []].flat(),
  ]);
  installLeafTypes(subgraph.schema, resolvers);
  const unhandled = unhandledDirectives(subgraph, directives);
  const fallbacks = refusingHandlers(refusesForGuards ? unhandled.guards : []);
  const handlers = new DirectiveHandlers(subgraph, directives as Handlers, fallbacks);
  const middleware = new Middleware(subgraph, handlers, hooks as Hooks<unknown>);
  const entities = new EntitiesResolver(subgraph, resolvers, middleware);
  installFederation(subgraph, entities);

  const batching = installFields({
    subgraph,
    resolvers,
    middleware,
    attachLoaders: loaders && createLoaders(loaders, subgraph),
  });
  installTypes(subgraph, resolvers, batching);

  const config = subgraph.schema.toConfig();
  const visible = config.directives.filter(({ name }) => !subgraph.hiddenDirectives.has(name));
  const schema = new GraphQLSchema({ ...config, directives: visible });
  const warnings = [
    ...listing(
      "These are still stubs, which throw",
      findStubs([...resolvers.layers, { directives }]),
    ),
    ...listing("Fetching entities will fail without these finders", entities.missingFinders),
    ...listing("These guards have no handler, so they let nobody in", unhandled.guards.map(withAt)),
    ...listing(
      "These directives have no handler, so they do nothing",
      unhandled.others.map(withAt),
    ),
    ...new Set(findIdleGuards(subgraph).map(({ message }) => message)),
  ];
  return { schema, warnings };
}

function withAt(directive: string): string {
  return `@${directive}`;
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

/** The labels of the generated stubs in maps of resolvers. An earlier map hides a later one's member. */
function findStubs(maps: readonly object[]): string[] {
  const members = new Map<string, unknown>();
  for (const [group, object] of maps.flatMap((map) => Object.entries(map))) {
    for (const [name, value] of Object.entries(object ?? {})) {
      if (!members.has(`${group}.${name}`)) members.set(`${group}.${name}`, value);
    }
  }
  const labels = [...members.values()]
    .map((value) => (typeof value === "function" ? value : Object(value).subscribe))
    .flatMap((value) => (typeof value === "function" && stubLabelIn(String(value))) || []);
  return [...new Set(labels)];
}
