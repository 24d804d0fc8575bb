import type { Place } from "../../../common/problem.js";
import type { Teardown } from "../../../common/teardown.js";
import type { Service } from "../../../server/service.js";
import type { ConfiguredPlugin } from "../../config/load-plugins.js";
import { connectPubSub } from "../pubsub/connect-pubsub.js";
import { loadObservers } from "../telemetry/load-observers.js";
import type { ObserverHost } from "../telemetry/observer-host.js";
import { withObservers } from "../telemetry/with-observers.js";
import type { Lifecycle } from "./lifecycle.js";
import { type HealthCheck, readiness } from "./readiness.js";
import { type ServiceOptions, SubgraphService } from "./subgraph-service.js";

/** A subgraph whose code is loaded and whose plugins are open. */
export interface Startup extends ServiceOptions {
  readonly warnings: readonly string[];
  readonly plugins: readonly ConfiguredPlugin[] | undefined;
  readonly lifecycle: Lifecycle | undefined;
  /** What `createPubSub` made, if the subgraph uses that. */
  readonly pubsub: unknown;
  /** Where a key of `server` was written, if the config is a file. */
  placeOf?(...keys: string[]): Place;
  /** Makes a path from the config absolute, if the config is a file. */
  resolvePath?(path: string): string;
  closePlugins(): Promise<void>;
}

/** Puts a subgraph into service: on a port, or in a gateway's process. */
export type Start<Running> = (startup: Startup) => Promise<Running>;

/** What a subgraph is given by the server or the gateway that runs it. */
export interface ServiceHost extends Pick<ObserverHost, "admin" | "inEveryProcess"> {
  /** How many processes are known to run it. */
  readonly processes?: number;
}

/** The subgraph with its telemetry, its events and its health checks, for any transport. */
export async function createService(
  startup: Startup,
  host: ServiceHost,
  teardown: Teardown,
): Promise<Service> {
  const { config, logger, placeOf } = startup;
  const placeOfMetrics = placeOf?.("metrics");
  const observers = await loadObservers(config, { ...host, logger, placeOfMetrics });
  for (const observer of observers) teardown.add(() => observer.close?.());
  if (config.uploads) (await import("../scalars/install-upload.js")).installUpload(startup.schema);
  const { processes = 1 } = host;
  const events = { redis: config.redis, placeOfRedis: placeOf?.("redis"), logger, processes };
  teardown.add(await connectPubSub(startup.pubsub, events));
  const service = withObservers(new SubgraphService(startup), observers);
  const checks = healthChecks(startup);
  if (checks.length > 0) service.isReady = readiness(checks, logger);
  return service;
}

function healthChecks({ plugins = [], lifecycle, logger }: Startup): HealthCheck[] {
  const checks = plugins
    .filter((plugin) => plugin.ready)
    .map((plugin) => ({ name: plugin.name, run: () => plugin.ready?.() }));
  if (lifecycle?.ready)
    checks.push({ name: "lifecycle", run: () => lifecycle.ready?.({ logger }) });
  return checks;
}
