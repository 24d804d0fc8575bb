import type { GraphQLSchema } from "graphql";
import { Teardown } from "../../../common/teardown.js";
import { InProcessServer } from "../../../server/in-process/in-process-server.js";
import type { MemoryBudget } from "../../../server/memory/memory-budget.js";
import { createService, type ServiceHost, type Startup } from "./create-service.js";
import { startLifecycle } from "./lifecycle.js";

/** What the program that runs a subgraph shares with it. */
export interface ProcessHost extends ServiceHost {
  readonly memory: MemoryBudget;
  /** Nothing will be served, so the lifecycle does not start. */
  readonly isCheck?: boolean;
}

export interface SubgraphInProcess {
  readonly server: InProcessServer;
  readonly schema: GraphQLSchema;
  isReady(): boolean | Promise<boolean>;
  close(): Promise<void>;
}

/** Like `startServer`, but opens no port. If a step fails, what the earlier ones opened is closed. */
export async function startInProcess(
  startup: Startup,
  host: ProcessHost,
): Promise<SubgraphInProcess> {
  const { schema, config, logger, warnings, lifecycle, closePlugins } = startup;
  const teardown = new Teardown(logger);
  try {
    const isExported = config.metrics !== false && config.metrics.otlp;
    const metrics = host.admin || isExported ? config.metrics : false;
    if (config.metrics && !metrics) {
      logger.warn('Its metrics are off: they are served on the gateway\'s "admin.port".');
    }
    const service = await createService(
      { ...startup, config: { ...config, metrics } },
      host,
      teardown,
    );
    const { limits, shutdown } = config;
    const server = new InProcessServer(service, { logger, limits, memory: host.memory });
    if (!host.isCheck) teardown.add(await startLifecycle(lifecycle ?? {}, logger));
    teardown.add(() => server.close(shutdown.timeout));
    for (const warning of warnings) logger.warn(warning);
    return {
      server,
      schema,
      isReady: () => service.isReady?.() ?? true,
      close: () => teardown.run().finally(closePlugins),
    };
  } catch (error) {
    await teardown.run();
    throw error;
  }
}
