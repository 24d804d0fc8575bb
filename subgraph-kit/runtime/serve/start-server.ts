import { resolve } from "node:path";
import { Teardown } from "../../../common/teardown.js";
import { loadFeatures } from "../../../server/features/load-features.js";
import { GraphQLServer } from "../../../server/graphql-server.js";
import type { Service } from "../../../server/service.js";
import { drain } from "../../../server/shutdown.js";
import { loadTls } from "../../../server/tls/load-tls.js";
import { createService, type Startup } from "./create-service.js";
import { graphiqlRoute } from "./graphiql-route.js";
import { startLifecycle } from "./lifecycle.js";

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
    const server = await createServer(
      await createService(startup, { admin }, teardown),
      startup,
      teardown,
    );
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

async function createServer(
  service: Service,
  startup: Startup,
  teardown: Teardown,
): Promise<GraphQLServer> {
  const { config, logger, placeOf, resolvePath = resolve } = startup;
  const { path, limits, cors } = config;
  const hasGraphiql = config.graphiql ?? process.env.NODE_ENV !== "production";
  const route = hasGraphiql ? graphiqlRoute(path) : undefined;
  const features = await loadFeatures(config);
  const tls = await loadTls(config, {
    logger,
    resolvePath,
    placeOf: (key) => placeOf?.("tls", key),
    onClose: teardown.add,
  });
  return new GraphQLServer(service, { logger, limits, cors, path, route, features, tls });
}
