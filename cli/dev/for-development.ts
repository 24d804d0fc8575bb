// How the servers' settings differ under `sennit dev`. Nothing else may import this.
import type { GatewayConfig } from "../../gateway/config/gateway-config.js";
import type { RoutesConfig } from "../../gateway/upstream/routes/route.js";
import type { ServerConfig } from "../../subgraph-kit/runtime/serve/server-config.js";

/** No load balancer has to be waited for. */
const SHUTDOWN = { delay: 0, timeout: 2000 };
/** How long a request may wait at a breakpoint. */
const PAUSE_MS = 3_600_000;

/**
 * Subgraphs' error messages pass, and nothing times out under a debugger. No subgraph is in the
 * gateway's process, since only a new process takes new code. What the command serves is plain HTTP.
 */
export function gatewayForDevelopment(
  config: GatewayConfig,
  { isInspected, mocked }: { isInspected: boolean; mocked: readonly string[] },
): GatewayConfig & Pick<RoutesConfig, "reachesLoopbackDirectly"> {
  const adjust = <Settings extends GatewayConfig["subgraphs"][string]>(
    settings: Settings,
  ): Settings => ({
    ...settings,
    errors: { ...settings.errors, messages: "all" },
    ...(isInspected && { timeout: PAUSE_MS }),
  });
  const subgraphs = Object.entries(config.subgraphs).map(([name, each]) => {
    // The supergraph says where these are served.
    const isServedHere = each.local || mocked.includes(name);
    const reach = isServedHere && {
      local: undefined,
      url: undefined,
      subscription_url: undefined,
      tls: undefined,
    };
    return [name, adjust({ ...each, ...reach })];
  });
  return {
    ...config,
    tls: undefined,
    // Neither a draft of the graph nor its traffic belongs with production's.
    supergraph: { ...config.supergraph, backup: undefined },
    usage: config.usage && { ...config.usage, hive: undefined, apollo: undefined },
    reachesLoopbackDirectly: true,
    subgraph_defaults: adjust(config.subgraph_defaults),
    subgraphs: Object.fromEntries(subgraphs),
    limits: isInspected ? { ...config.limits, request_timeout: undefined } : config.limits,
    shutdown: SHUTDOWN,
  };
}

/** Errors show their cause. Ports are free ones, since an old and a new process overlap. */
export function subgraphForDevelopment(config: ServerConfig, isInspected: boolean): ServerConfig {
  return {
    ...config,
    host: "127.0.0.1",
    port: 0,
    tls: undefined,
    admin: config.admin && { ...config.admin, port: 0 },
    shutdown: SHUTDOWN,
    mask_errors: false,
    showsCauses: true,
    limits: isInspected ? { ...config.limits, request_timeout: undefined } : config.limits,
  };
}
