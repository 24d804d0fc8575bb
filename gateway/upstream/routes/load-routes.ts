import type { RoutesConfig, RoutesHost, RoutesOf } from "./route.js";

/** Nothing, and none of it loaded, if every subgraph is reached plainly. Rejects with an `InputError`. */
export async function loadRoutes(
  config: RoutesConfig,
  host: RoutesHost,
): Promise<RoutesOf | undefined> {
  const blocks = [config.subgraph_defaults, ...Object.values(config.subgraphs)];
  if (!blocks.some(({ tls, proxy, http2 }) => tls || proxy || http2)) return undefined;
  return (await import("./open-routes.js")).openRoutes(config, host);
}
