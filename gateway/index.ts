export { createGateway, type Gateway, type GatewayOptions } from "./lifecycle/create-gateway.js";
export type { GatewayPlugin, PluginContext } from "./policies/plugins/gateway-plugin.js";
