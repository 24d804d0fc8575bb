import { GraphQLServer } from "../../../server/graphql-server.js";
import type { Service } from "../../../server/service.js";
import type { ConfiguredPlugin } from "../../config/load-plugins.js";
import { graphiqlRoute } from "./graphiql-route.js";
import { type Lifecycle, startLifecycle } from "./lifecycle.js";
import { type HealthCheck, readiness } from "./readiness.js";
import { type ServiceOptions, SubgraphService } from "./subgraph-service.js";

export interface RunningSubgraph {
  /** Of the GraphQL endpoint. */
  readonly url: string;
  /** Ends subscriptions, lets the requests in flight finish, and then stops the lifecycle and the plugins. */
  close(): Promise<void>;
}

export interface Startup extends ServiceOptions {
  readonly warnings: readonly string[];
  readonly plugins: readonly ConfiguredPlugin[] | undefined;
  readonly lifecycle: Lifecycle | undefined;
  closePlugins(): Promise<void>;
}

export async function startServer(startup: Startup): Promise<RunningSubgraph> {
  const { config, logger, warnings, lifecycle, closePlugins } = startup;
  const { host, port, path, limits, cors } = config;
  const hasGraphiql = config.graphiql ?? process.env.NODE_ENV !== "production";
  const route = hasGraphiql ? graphiqlRoute(path) : undefined;
  const service: Service = new SubgraphService(startup);
  const checks = healthChecks(startup);
  if (checks.length > 0) service.isReady = readiness(checks, logger);
  const server = new GraphQLServer(service, { logger, limits, cors, path, route });

  const stop = await startLifecycle(lifecycle ?? {}, logger);
  const { url } = await server.listen({ host, port }).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  for (const warning of warnings) logger.warn(warning);
  return { url, close: () => server.close().finally(stop).finally(closePlugins) };
}

function healthChecks({ plugins = [], lifecycle, logger }: Startup): HealthCheck[] {
  const checks = plugins
    .filter((plugin) => plugin.ready)
    .map((plugin) => ({ name: plugin.name, run: () => plugin.ready?.() }));
  if (lifecycle?.ready)
    checks.push({ name: "lifecycle", run: () => lifecycle.ready?.({ logger }) });
  return checks;
}
