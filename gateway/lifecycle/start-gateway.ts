import { createLogger, type Logger } from "../../common/logger.js";
import { Teardown } from "../../common/teardown.js";
import { AdminServer } from "../../server/admin/admin-server.js";
import { loadFeatures } from "../../server/features/load-features.js";
import { GraphQLServer } from "../../server/graphql-server.js";
import type { InProcessServer } from "../../server/in-process/in-process-server.js";
import { drain } from "../../server/shutdown.js";
import { loadTls } from "../../server/tls/load-tls.js";
import { openCallbacks } from "../callbacks/open-callbacks.js";
import type { GatewayConfig } from "../config/gateway-config.js";
import { readConfig } from "../config/read-config.js";
import { checkSubgraphName } from "../policies/check-subgraph-name.js";
import type { Policy } from "../policies/policy.js";
import type { PolicyContext } from "../policies/policy-context.js";
import { Graph } from "../request/graph.js";
import { initPayloadTrimmer } from "../request/init-payload-trimmer.js";
import { Pipeline } from "../request/pipeline.js";
import { loadSupergraph } from "../supergraph/load-supergraph.js";
import type { Supergraph } from "../supergraph/supergraph.js";
import { loadRoutes } from "../upstream/routes/load-routes.js";
import type { SubscriptionProtocol } from "../upstream/subscriptions/subscription.js";
import type { Gateway, GatewayOptions } from "./gateway.js";
import { GatewayMemory } from "./gateway-memory.js";
import { loadPolicies } from "./load-policies.js";
import type { OpenLocalSubgraph } from "./local/local-subgraph.js";
import type { LocalSubgraphs } from "./local/local-subgraphs.js";
import { firstSupergraph } from "./reload/first-supergraph.js";
import { Reloader } from "./reload/reloader.js";
import { sourceOf } from "./reload/source-of.js";
import type { SupergraphSource } from "./reload/supergraph-source.js";
import { processCount } from "./workers/every-worker.js";

export interface StartOptions
  extends Omit<GatewayOptions, "supergraph">,
    Pick<PolicyContext, "buildFaults"> {
  readonly supergraph: GatewayOptions["supergraph"] | SupergraphSource;
  /** Opens no admin port, and closes without `shutdown.delay`. */
  readonly isCheck?: boolean;
  /** Without it, every subgraph is a service, whatever the config says. */
  readonly openLocal?: OpenLocalSubgraph;
  /** Stands nearest to the subgraphs, inside the config's own policies. */
  readonly lastPolicy?: Policy;
  /** Has the last word on the config, once it is read. */
  adjustConfig?(config: GatewayConfig): Promise<GatewayConfig>;
}

export interface StartedGateway extends Gateway {
  readonly logger: Logger;
  /** For clients in this process. It closes with the gateway. */
  serveInProcess(): Promise<InProcessServer>;
}

/** Puts a gateway together. If a step fails, what the earlier ones opened is closed again. */
export async function startGateway(options: StartOptions): Promise<StartedGateway> {
  const { value, placeOf, resolvePath } = await readConfig(options.config);
  const config = (await options.adjustConfig?.(value)) ?? value;
  const logger = options.logger ?? createLogger(config.log.level);
  const teardown = new Teardown(logger);
  const admin = config.admin && new AdminServer(config.admin, placeOf(["admin"]), logger);
  const memory = new GatewayMemory(config.limits, logger, processCount());
  const source = sourceOf(options.supergraph, config.supergraph);
  const context: PolicyContext = {
    graphRef: source.graphRef,
    logger,
    memory: memory.budget,
    admin,
    placeOf,
    resolvePath,
    onClose: teardown.add,
    plugins: options.plugins ?? [],
    buildFaults: options.buildFaults,
  };
  try {
    const tls = await loadTls(config, { ...context, placeOf: (key) => placeOf(["tls", key]) });
    const callbacks = await openCallbacks(config, context, memory.budget);
    const { pipeline, reloader } = await startPipeline(source, config, context, memory, {
      ...options,
      callbacks: callbacks?.subscribe,
    });
    const adminUrl = options.isCheck ? undefined : await admin?.listen();
    teardown.add(() => admin?.close());
    const { limits, cors, path } = config;
    const server = new GraphQLServer(pipeline, {
      logger,
      limits,
      cors,
      path,
      memory: memory.budget,
      features: await loadFeatures(config),
      tls,
      route: callbacks?.route,
    });
    if (!options.isCheck)
      teardown.add(() => drain(server, config.shutdown, () => pipeline.mutationsDone()));
    return {
      logger,
      adminUrl,
      handler: callbacks?.watching(server.handler) ?? server.handler,
      upgrade: callbacks?.watching(server.upgrade) ?? server.upgrade,
      async listen({ host = config.host, port = config.port } = {}) {
        const listening = await server.listen({ host, port });
        callbacks?.address.listensAt(listening.url);
        return listening;
      },
      async serveInProcess() {
        const { InProcessServer } = await import("../../server/in-process/in-process-server.js");
        const own = new InProcessServer(pipeline, { logger, limits, memory: memory.budget });
        teardown.add(() => own.close(config.shutdown.timeout));
        return own;
      },
      reload: (sdl) => reloader.reload(sdl),
      close: () => teardown.run(),
    };
  } catch (error) {
    await teardown.run();
    throw error;
  }
}

async function startPipeline(
  given: SupergraphSource,
  config: GatewayConfig,
  context: PolicyContext,
  memory: GatewayMemory,
  options: StartOptions & { callbacks: SubscriptionProtocol | undefined },
): Promise<{ pipeline: Pipeline; reloader: Reloader }> {
  const { logger, placeOf, onClose } = context;
  const backup = options.isCheck ? undefined : config.supergraph.backup;
  const { first, source } = await firstSupergraph(given, backup, context);
  // Only at the start: a later supergraph may well drop a subgraph that the config still names.
  for (const name of Object.keys(config.subgraphs)) {
    checkSubgraphName(first, name, placeOf(["subgraphs", name]));
  }

  const routesOf = await loadRoutes(config, context);
  const local = await openLocalSubgraphs(config, context, memory, options);
  const policies: Policy[] = local ? [local] : [];
  for await (const policy of loadPolicies(config, context, () => pipeline)) {
    policies.push(policy);
    onClose(() => policy.close?.());
  }
  if (options.lastPolicy) policies.push(options.lastPolicy);
  const admit = (supergraph: Supergraph, sdl: string, earlier?: Graph): Graph => {
    const reach = { ...config, localServers: local?.servers, routesOf };
    const shared = { logger, arenas: memory.arenas, callbacks: options.callbacks };
    const graph = new Graph(supergraph, reach, shared, earlier);
    for (const policy of policies) policy.onSupergraph?.(supergraph);
    memory.serve(sdl, graph.engine.caches);
    return graph;
  };
  const trim = initPayloadTrimmer(config, config.plugins.length + context.plugins.length > 0);
  const pipeline: Pipeline = new Pipeline(admit(first, first.sdl), policies, logger, trim);
  onClose(() => pipeline.graph.clients.close());

  const serve = (sdl: string): void => {
    const old = pipeline.graph;
    memory.clearFor(sdl, source.name);
    pipeline.graph = admit(loadSupergraph(sdl, source.name), sdl, old);
    old.retire(pipeline.graph);
  };
  const reloader = new Reloader(source, first.sdl, serve, logger);
  reloader.poll(config.supergraph.refresh ?? source.interval);
  onClose(() => reloader.stop());
  return { pipeline, reloader };
}

async function openLocalSubgraphs(
  config: GatewayConfig,
  context: PolicyContext,
  { budget: memory }: GatewayMemory,
  { openLocal, isCheck = false }: StartOptions,
): Promise<LocalSubgraphs | undefined> {
  if (!openLocal || !Object.values(config.subgraphs).some(({ local }) => local)) return undefined;
  const { LocalSubgraphs } = await import("./local/local-subgraphs.js");
  const subgraphs = new LocalSubgraphs(context, { openLocal, memory, isCheck });
  await subgraphs.open(config);
  return subgraphs;
}
