import { isIP } from "node:net";
import { type ConnectionOptions, checkServerIdentity } from "node:tls";
import { type Redis, ReplyError } from "ioredis";
import type { RedisConfig } from "./redis-config.js";

export interface NodeAddress {
  readonly host: string;
  readonly port: number;
}

/** The addresses in the config, the URL's first. */
export function seedsOf({ url, other_nodes, sentinel }: RedisConfig): NodeAddress[] {
  return [url, ...other_nodes.map((node) => `redis://${node}`)].map((each) => {
    const { hostname, port } = new URL(each);
    return { host: unbracketed(hostname), port: Number(port || (sentinel ? 26379 : 6379)) };
  });
}

/**
 * TLS to `host`, or to any node, if the URL asks for it. Nodes are often announced by their IP
 * addresses, so a certificate for the URL's host is good for each.
 */
export function tlsTo({ url }: RedisConfig, host = ""): ConnectionOptions | undefined {
  const { protocol, hostname } = new URL(url);
  if (protocol !== "rediss:") return undefined;
  return {
    // Hosted services pick the certificate, or the database, by this name.
    ...(host && !isIP(unbracketed(host)) && { servername: host }),
    checkServerIdentity: (name, certificate) =>
      checkServerIdentity(unbracketed(hostname), certificate) &&
      checkServerIdentity(name, certificate),
  };
}

/** The nodes of the server's cluster, if it is in one. Throws if the config takes it for something else. */
export async function clusterNodesOf(
  client: Redis,
  config: RedisConfig,
): Promise<NodeAddress[] | undefined> {
  const ranges = await client.cluster("SLOTS").catch(unlessRefused);
  if (Array.isArray(ranges) && ranges.length > 0) {
    const nodes = ranges.flatMap(([, , ...holders]) => holders);
    const byAddress = new Map(nodes.map(([host, port]) => [`${host}:${port}`, { host, port }]));
    return [...byAddress.values()].filter(({ host }) => host);
  }
  if (ranges) throw new Error("The node's cluster has no slots yet.");
  if (/_mode:sentinel/.test((await client.info("server").catch(unlessRefused)) ?? "")) {
    throw new Error(
      "The URL is a Sentinel's. Set \"redis.sentinel.primary\" to the primary's name.",
    );
  }
  if (config.other_nodes.length > 0) {
    throw new Error(
      '"redis.other_nodes" is for a cluster or Sentinels, and this Redis is neither.',
    );
  }
  return undefined;
}

/** Only a server's own refusal tells what it is. One that is busy, or not let in, is asked again. */
function unlessRefused(error: Error): undefined {
  if (/^(LOADING|BUSY|NOAUTH)/.test(error.message) || !(error instanceof ReplyError)) throw error;
  return undefined;
}

function unbracketed(host: string): string {
  return host.replace(/^\[|\]$/g, "");
}
