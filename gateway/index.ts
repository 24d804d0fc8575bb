// biome-ignore lint/style/noRestrictedImports: the package's entry stands above the engine, as a command does
import { openLocalSubgraph } from "../cli/local/open-local-subgraph.js";
import type { Gateway, GatewayOptions } from "./lifecycle/gateway.js";
import { startGateway } from "./lifecycle/start-gateway.js";

export type { GatewayPlugin, PluginContext } from "./policies/plugins/gateway-plugin.js";
export type { Gateway, GatewayOptions };

/** Rejects, with the place and the cause, when the supergraph or the config has faults. */
export function createGateway(options: GatewayOptions): Promise<Gateway> {
  return startGateway({ ...options, openLocal: openLocalSubgraph });
}
