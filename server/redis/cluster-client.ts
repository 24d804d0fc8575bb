import { Cluster, type Redis } from "ioredis";
import { clearSocketTimeout, clientOptions, reconnectDelay } from "./client-options.js";
import { type NodeAddress, tlsTo } from "./nodes.js";
import type { RedisConfig } from "./redis-config.js";

const SLOTS_REFRESH_INTERVAL = 5000;
/** For this long, the commands for a lost node fail without making anyone ask for the slots again. */
const NODE_RETRY_DELAY = 500;

/**
 * A client that sends each command to the node with its keys, and fails it at once while that node
 * is lost.
 */
export function clusterClient(
  nodes: NodeAddress[],
  config: RedisConfig,
  { username, password }: Redis["options"],
): Cluster {
  const cluster: Cluster = new Cluster(nodes, {
    redisOptions: { ...clientOptions(config), username, password, tls: tlsTo(config) },
    lazyConnect: true,
    enableOfflineQueue: false,
    // The slots that still have a node are of use while others have none.
    enableReadyCheck: false,
    retryDelayOnFailover: 0,
    retryDelayOnClusterDown: 0,
    retryDelayOnTryAgain: 10,
    maxRedirections: 6,
    slotsRefreshInterval: SLOTS_REFRESH_INTERVAL,
    slotsRefreshTimeout: 2 * config.timeout,
    clusterRetryStrategy: reconnectDelay,
    clusterNodeRetryStrategy: (attempt) =>
      attempt === 1 && cluster.status === "ready" ? NODE_RETRY_DELAY : null,
    // A certificate is for the name, and not for the address behind it.
    dnsLookup: (host, done) => done(null, host),
  });
  cluster.on("+node", (node: Redis) => {
    node.options.tls = tlsTo(config, node.options.host);
    node.on("close", () => clearSocketTimeout(node));
    // Left to its first command, a node would fail those that come while it connects.
    node.connect().catch(() => {});
  });
  return cluster;
}

/** Resolves after the first attempt to reach each primary. */
export async function connectCluster(cluster: Cluster): Promise<void> {
  await cluster.connect();
  const connecting = cluster.nodes("master").filter(({ status }) => status.startsWith("connect"));
  await Promise.all(
    connecting.map((node) => new Promise((done) => node.once("ready", done).once("close", done))),
  );
}
