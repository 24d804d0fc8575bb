import type { Tally } from "../../server/telemetry/tally.js";
import { isTracingOn, SERVICE_NAMES } from "../../server/telemetry/telemetry-config.js";
import type { GatewayConfig } from "../config/gateway-config.js";
import { createAuthorization } from "../policies/authorization/authorization.js";
import { gatewayCostSchema } from "../policies/cost/cost-config.js";
import { createPercentLabels } from "../policies/percent-labels.js";
import type { Policy } from "../policies/policy.js";
import type { PolicyContext } from "../policies/policy-context.js";
import type { Store } from "../policies/store/store.js";
import type { Pipeline } from "../request/pipeline.js";

/**
 * The policies that the config switches on, in the order in which their hooks run. Each is imported
 * only here and only when it is on, so one that is off is not even loaded.
 */
export async function* loadPolicies(
  config: GatewayConfig,
  context: PolicyContext,
  pipeline: () => Pipeline,
): AsyncGenerator<Policy> {
  const store = storeOnDemand(config, context);
  const shadows =
    config.override_labels &&
    new (await import("../policies/shadows/shadows.js")).Shadows(
      config.override_labels,
      context,
      () => pipeline().graph,
    );
  const recorder =
    config.console &&
    (await import("../console/create-console.js")).createConsole(
      { ...config, console: config.console },
      context,
      pipeline,
      shadows?.results,
    );
  if (recorder) yield recorder.outermost;

  // First, what decides whether a request may run.
  yield* admission(config, context, store);

  // Last, what stands nearest to the subgraphs.
  yield createPercentLabels();
  if (shadows) yield shadows;
  yield* pluginPolicies(config, context);
  yield* usagePolicy(config, context, pipeline);
  yield* cachesAndTelemetry(config, context, store, shadows?.results.tallies);
  if (recorder) yield recorder.innermost;
  if (config.uploads) {
    yield (await import("../policies/uploads/forward-uploads.js")).createUploadForwarding();
  }
}

/** Rate limits come after what they count by: claims and cost. */
async function* admission(
  config: GatewayConfig,
  context: PolicyContext,
  store: () => Promise<Store>,
): AsyncGenerator<Policy> {
  const { auth, limits, rate_limits, persisted_documents } = config;
  if (auth.providers.length > 0) {
    const { createAuthentication } = await import("../policies/auth/authentication.js");
    yield await createAuthentication(auth, context);
  }
  if (config.cost || rate_limits?.rules.some((rule) => rule.by_cost)) {
    const { createCostPolicy } = await import("../policies/cost/cost-policy.js");
    yield createCostPolicy(config.cost ?? gatewayCostSchema.parse({}), limits);
  }
  if (rate_limits) {
    const { createRateLimits } = await import("../policies/rate-limits/rate-limits.js");
    const hasPlugins = config.plugins.length + context.plugins.length > 0;
    yield createRateLimits(rate_limits, context, { store: await store(), hasPlugins });
  }
  yield createAuthorization(auth, limits);
  if (persisted_documents) {
    const { createPersistedDocuments } = await import(
      "../policies/persisted-documents/persisted-documents.js"
    );
    yield await createPersistedDocuments(persisted_documents, await store(), context);
  }
}

async function* pluginPolicies(
  { plugins }: GatewayConfig,
  context: PolicyContext,
): AsyncGenerator<Policy> {
  if (plugins.length + context.plugins.length === 0) return;
  const { loadPlugins } = await import("../policies/plugins/load-plugins.js");
  const { createPluginPolicy } = await import("../policies/plugins/plugin-policy.js");
  for await (const plugin of loadPlugins(plugins, context)) yield createPluginPolicy(plugin);
}

/** After all that may refuse an operation, so that a client who is turned away counts for nothing. */
async function* usagePolicy(
  config: GatewayConfig,
  context: PolicyContext,
  pipeline: () => Pipeline,
): AsyncGenerator<Policy> {
  if (!config.usage) return;
  const { createUsage } = await import("../policies/usage/usage.js");
  const { policy, readRecord } = await createUsage(config.usage, config.redis, context);
  if (config.console && readRecord) {
    const { usageRoute } = await import("../console/usage-route.js");
    context.admin?.add(usageRoute(readRecord, pipeline));
  }
  if (policy) yield policy;
}

/** Telemetry is innermost: it sees only real requests, and `traceparent` is in no cache's key. */
async function* cachesAndTelemetry(
  config: GatewayConfig,
  context: PolicyContext,
  store: () => Promise<Store>,
  tallies: readonly Tally[] = [],
): AsyncGenerator<Policy> {
  const metrics =
    config.metrics &&
    new (await import("../policies/telemetry/metrics.js")).Metrics(config.metrics, context);
  if (metrics) metrics.include(tallies);
  const count = metrics ? metrics.countLookups : undefined;
  const entityCache =
    config.entity_cache &&
    (await import("../policies/entity-cache/entity-cache.js")).createEntityCache(
      config.entity_cache,
      context,
      { store: await store(), count },
    );
  // Outside the entity cache, or a late joiner could store what was read before an invalidation.
  if (config.share_in_flight) {
    const { createShareInFlight } = await import("../policies/share-in-flight.js");
    yield createShareInFlight(
      config.share_in_flight,
      context,
      count,
      entityCache?.sinceInvalidation,
    );
  }
  if (entityCache) yield entityCache;
  if (isTracingOn(config.tracing, context.logger)) {
    const { Tracing } = await import("../policies/telemetry/tracing.js");
    yield new Tracing(config.tracing, config.subgraphs, context.logger);
  }
  if (metrics) {
    await metrics.startExport(SERVICE_NAMES.gateway, context.logger);
    yield metrics;
  }
  if (config.log.requests) {
    yield (await import("../policies/telemetry/request-log.js")).createRequestLog(context.logger);
  }
}

/** One store for all policies, opened when the first of them asks. */
function storeOnDemand({ redis }: GatewayConfig, context: PolicyContext): () => Promise<Store> {
  let store: Store | undefined;
  context.onClose(() => store?.close());
  return async () => {
    store ??= await (await import("../policies/store/open-store.js")).openStore(redis, context);
    return store;
  };
}
