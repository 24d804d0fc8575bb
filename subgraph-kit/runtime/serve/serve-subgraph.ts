import { resolve } from "node:path";
import type { GraphQLSchema } from "graphql";
import { checkConfig } from "../../../common/config/load-config.js";
import { createLogger, type Logger } from "../../../common/logger.js";
import { InputError } from "../../../common/problem.js";
import { loadSubgraph } from "../../schema/load-subgraph.js";
import { openPlugins } from "../../schema/open-plugins.js";
import { type BuildOptions, type BuiltSubgraph, implement } from "../build-subgraph.js";
import { checkFunctions } from "../check-functions.js";
import type { BaseContext, ContextFactory, Hooks } from "../types.js";
import type { Start } from "./create-service.js";
import { checkLifecycle, type Lifecycle } from "./lifecycle.js";
import { type ServerSettings, serverConfigSchema } from "./server-config.js";
import { type RunningSubgraph, startServer } from "./start-server.js";

/** A schema from `buildSubgraph`, which has its field hooks already. */
interface Prebuilt<Context> {
  readonly schema: GraphQLSchema;
  readonly hooks?: Pick<Hooks<Context>, "operation" | "response"> | undefined;
}

/** What `buildSubgraph` takes or gives, and the keys of `subgraph.yaml`'s `server` block. */
export type ServeOptions<Context = BaseContext> = (BuildOptions<Context> | Prebuilt<Context>) &
  ServerSettings & {
    readonly context?: ContextFactory<Context> | undefined;
    readonly lifecycle?: Lifecycle | undefined;
    /** From `createPubSub`. With `redis`, its events reach every replica. */
    readonly pubsub?: object | undefined;
    /** A pino logger. Without it, JSON lines go to standard error. */
    readonly logger?: Logger | undefined;
  };

/** Serves a subgraph over HTTP, server-sent events and WebSocket. */
export function serveSubgraph<Context = BaseContext>(
  options: ServeOptions<Context>,
): Promise<RunningSubgraph> {
  return startGiven(options, startServer);
}

/** Builds the subgraph that `options` describe and starts it. */
export async function startGiven<Context, Running>(
  options: ServeOptions<Context>,
  start: Start<Running>,
): Promise<Running> {
  const all = options as ServeOptions<Context> & BuildOptions<Context> & { schema?: GraphQLSchema };
  const { typeDefs, settings, resolvers, directives, loaders, plugins, hooks, ...others } = all;
  const { schema, context, pubsub, lifecycle, logger: given, ...server } = others;
  const config = checkConfig(server, serverConfigSchema);
  checkFunctions({ hooks, context });
  const logger = given ?? createLogger(config.log.level);

  const closePlugins = await openPlugins(plugins ?? [], {
    command: "serve",
    logger,
    resolvePath: (path) => resolve(path),
  });
  try {
    const forBuilding = { typeDefs, settings, resolvers, directives, loaders, plugins };
    const built = schema
      ? prebuilt(schema, {
          ...forBuilding,
          "hooks.field": hooks?.field,
          "hooks.rootField": hooks?.rootField,
        })
      : implement(loadSubgraph(all), all);
    const anyHooks = (hooks ?? {}) as Hooks<unknown>;
    return await start({
      ...built,
      config,
      logger,
      context,
      hooks: anyHooks,
      pubsub,
      lifecycle: lifecycle && checkLifecycle(lifecycle),
      plugins,
      closePlugins,
    });
  } catch (error) {
    await closePlugins();
    throw error;
  }
}

/** Refuses what would be ignored, since that may be a check of who is allowed in. */
function prebuilt(schema: GraphQLSchema, forBuilding: Record<string, unknown>): BuiltSubgraph {
  const ignored = Object.keys(forBuilding).find((name) => forBuilding[name] !== undefined);
  if (ignored) {
    throw new InputError({ message: `With "schema", give "${ignored}" to buildSubgraph instead.` });
  }
  if (!schema.getType("_Any")) {
    throw new InputError({ message: '"schema" must be a subgraph, such as buildSubgraph makes.' });
  }
  return { schema, warnings: [] };
}
