import { isLoopback } from "../../../common/is-loopback.js";
import type { KeyPath, Place } from "../../../common/problem.js";
import { TlsFiles } from "../../../server/tls/tls-files.js";
import { proxyChooser } from "./choose-proxy.js";
import { OriginRoute } from "./origin-route.js";
import type { RouteSettings, RoutesConfig, RoutesHost, RoutesOf, RouteTo } from "./route.js";

/** Reads the files that the config names, and gives each subgraph's routes, if it needs any. */
export async function openRoutes(config: RoutesConfig, host: RoutesHost): Promise<RoutesOf> {
  const { subgraph_defaults: defaults } = config;
  const open = async (own: RouteSettings, key: KeyPath): Promise<RouteTo | undefined> => {
    const placeOf = (isOwn: boolean, ...path: string[]): Place | undefined =>
      host.placeOf([...(isOwn ? key : ["subgraph_defaults"]), ...path]);
    const tls = (own.tls || defaults.tls) && { ...defaults.tls, ...own.tls };
    const proxy = own.proxy ?? defaults.proxy;
    const http2 = own.http2 ?? defaults.http2 ?? tls !== undefined;
    if (!tls && !proxy && !http2) return undefined;
    const proxyFor = proxyChooser(proxy, placeOf(own.proxy !== undefined, "proxy"));
    const files = await TlsFiles.open(tls ?? {}, {
      ...host,
      placeOf: (setting) => placeOf(own.tls?.[setting] !== undefined, "tls", setting),
    });

    const routes = new Map<string, OriginRoute>();
    host.onClose(() => {
      for (const route of routes.values()) route.close();
    });
    return (origin) => {
      const known = routes.get(origin);
      if (known) return known;
      const url = new URL(origin);
      if (own.tls && url.protocol !== "https:") {
        host.logger.warn(`"${key.join(".")}.tls" is not used for ${origin}, which is not https.`);
      }
      const isDirect = config.reachesLoopbackDirectly && isLoopback(url.hostname);
      const route = new OriginRoute(url, files, isDirect ? undefined : proxyFor(url), http2);
      routes.set(origin, route);
      return route;
    };
  };

  const shared = await open({}, []);
  const byName = new Map<string, RouteTo | undefined>();
  for (const [name, own] of Object.entries(config.subgraphs)) {
    const hasOwn = [own.tls, own.proxy, own.http2].some((setting) => setting !== undefined);
    if (hasOwn && !own.local) byName.set(name, await open(own, ["subgraphs", name]));
  }
  return (name) => (byName.has(name) ? byName.get(name) : shared);
}
