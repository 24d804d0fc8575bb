import type { Place } from "../../../common/problem.js";
import { Teardown } from "../../../common/teardown.js";
import { GraphQLServer } from "../../../server/graphql-server.js";
import type { Service } from "../../../server/service.js";
import { drain } from "../../../server/shutdown.js";
import type { ConfiguredPlugin } from "../../config/load-plugins.js";
import { loadObservers } from "../telemetry/load-observers.js";
import { withObservers } from "../telemetry/with-observers.js";
import { graphiqlRoute } from "./graphiql-route.js";
import { type Lifecycle, startLifecycle } from "./lifecycle.js";
import { type HealthCheck, readiness } from "./readiness.js";
import { type ServiceOptions, SubgraphService } from "./subgraph-service.js";

export interface RunningSubgraph {
  /** Of the GraphQL endpoint. */
  readonly url: string;
  /** The origin of the admin port, if the config has one. */
  readonly adminUrl?: string | undefined;
  /**
   * Turns `/ready` off and waits for `shutdown.delay`. Then it ends subscriptions, lets the requests
   * in flight finish, and stops the lifecycle and the plugins.
   */
  close(): Promise<void>;
}

export interface Startup extends ServiceOptions {
  readonly warnings: readonly string[];
  readonly plugins: readonly ConfiguredPlugin[] | undefined;
  readonly lifecycle: Lifecycle | undefined;
  /** Where a key of `server` was written, if the config is a file. */
  placeOf?(key: string): Place;
  closePlugins(): Promise<void>;
}

/** If a step fails, what the earlier ones opened is closed again. */
export async function startServer(startup: Startup): Promise<RunningSubgraph> {
  const { config, logger, warnings, lifecycle, closePlugins, placeOf } = startup;
  const teardown = new Teardown(logger);
  try {
    const admin =
      config.admin &&
      new (await import("../../../server/admin/admin-server.js")).AdminServer(
        config.admin,
        placeOf?.("admin"),
        logger,
      );
    const placeOfMetrics = placeOf?.("metrics");
    const observers = await loadObservers(config, { logger, admin, placeOfMetrics });
    for (const observer of observers) teardown.add(() => observer.close?.());
    const server = createServer(withObservers(new SubgraphService(startup), observers), startup);
    const adminUrl = await admin?.listen();
    teardown.add(() => admin?.close());

    teardown.add(await startLifecycle(lifecycle ?? {}, logger));
    const { url } = await server.listen({ host: config.host, port: config.port });
    teardown.add(() => drain(server, config.shutdown));
    for (const warning of warnings) logger.warn(warning);
    return { url, adminUrl, close: () => teardown.run().finally(closePlugins) };
  } catch (error) {
    await teardown.run();
    throw error;
  }
}

function createServer(service: Service, startup: Startup): GraphQLServer {
  const { config, logger } = startup;
  const { path, limits, cors } = config;
  const hasGraphiql = config.graphiql ?? process.env.NODE_ENV !== "production";
  const route = hasGraphiql ? graphiqlRoute(path) : undefined;
  const checks = healthChecks(startup);
  if (checks.length > 0) service.isReady = readiness(checks, logger);
  return new GraphQLServer(service, { logger, limits, cors, path, route });
}

function healthChecks({ plugins = [], lifecycle, logger }: Startup): HealthCheck[] {
  const checks = plugins
    .filter((plugin) => plugin.ready)
    .map((plugin) => ({ name: plugin.name, run: () => plugin.ready?.() }));
  if (lifecycle?.ready)
    checks.push({ name: "lifecycle", run: () => lifecycle.ready?.({ logger }) });
  return checks;
}
