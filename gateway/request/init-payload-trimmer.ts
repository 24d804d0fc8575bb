import { isJsonObject } from "../../common/json.js";
import type { ConnectionParams } from "../../server/service.js";
import { clientOf } from "../../server/telemetry/client-of.js";
import type { GatewayConfig } from "../config/gateway-config.js";

export type TrimInitPayload = (payload: ConnectionParams) => ConnectionParams;

/** Cuts a WebSocket's init payload down to what the config reads, as it is kept for long. */
export function initPayloadTrimmer(config: GatewayConfig, hasPlugins: boolean): TrimInitPayload {
  const subgraphs = [config.subgraph_defaults, ...Object.values(config.subgraphs)];
  if (hasPlugins || subgraphs.some((each) => each.subscription_init_payload === "client")) {
    return (payload) => payload;
  }
  const paths = [config, ...Object.values(config.subgraphs)]
    .flatMap(({ headers }) => headers?.request ?? [])
    .flatMap((rule) => ("init_payload" in rule ? [rule.init_payload] : []));
  const { providers, token } = config.auth;
  const tokenKey = providers.length > 0 ? token.init_payload.toLowerCase() : undefined;

  const isRead = (key: string): boolean =>
    paths.some((path) => path === key || path.startsWith(`${key}.`));
  const isToken = ([key, value]: [string, unknown]): boolean =>
    typeof value === "string" && key.toLowerCase() === tokenKey;
  const tokenIn = (value: unknown): ConnectionParams =>
    Object.fromEntries(Object.entries(isJsonObject(value) ? value : {}).filter(isToken));

  return (payload) => ({
    ...tokenIn(payload),
    client: payload.client && clientOf({ headers: {}, connectionParams: payload }),
    headers: tokenIn(payload.headers),
    ...Object.fromEntries(Object.entries(payload).filter(([key]) => isRead(key))),
  });
}
