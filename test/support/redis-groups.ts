import { join } from "node:path";
import { Redis } from "ioredis";
import { onTestFinished, vi } from "vitest";
import { folderWith } from "./folder.js";
import { freePort, startRedis } from "./redis.js";

const WAIT = { timeout: 30_000, interval: 50 };
const REPLICATION = ["--repl-diskless-sync-delay", "0", "--repl-ping-replica-period", "1"];
const PASSWORD = ["--requirepass", "pw", "--masterauth", "pw"];

async function startNode(password: string, ...settings: string[]) {
  const server = await startRedis(...settings);
  const admin = new Redis(server.port, "127.0.0.1", { password }).on("error", () => {});
  onTestFinished(() => admin.disconnect());
  const address = `127.0.0.1:${server.port}`;
  return { ...server, admin, address, url: `redis://:pw@${address}` };
}

const isInSync = async ({ admin }: { admin: Redis }) =>
  (await admin.info("replication")).includes("master_link_status:up");

/** Three primaries with the password `pw`. Only the first has a replica. */
export async function startCluster() {
  const start = async () => {
    const bus = `${await freePort()}`;
    const cluster = ["--cluster-enabled", "yes", "--cluster-port", bus];
    const quick = ["--cluster-node-timeout", "500", "--cluster-replica-validity-factor", "0"];
    return { ...(await startNode("pw", ...cluster, ...quick, ...REPLICATION, ...PASSWORD)), bus };
  };
  const nodes = [await start(), await start(), await start(), await start()];
  const [first, second, third, replica] = nodes;
  const primaries = [first, second, third];
  const bounds = [0, 5461, 10_922, 16_384];
  for (const [i, { admin }] of nodes.entries()) {
    await admin.call("CLUSTER", "SET-CONFIG-EPOCH", i + 1);
    if (i < 3) await admin.call("CLUSTER", "ADDSLOTSRANGE", bounds[i], bounds[i + 1] - 1);
    for (const { port, bus } of nodes.slice(0, i)) {
      await admin.call("CLUSTER", "MEET", "127.0.0.1", port, bus);
    }
  }
  const id = await first.admin.cluster("MYID");
  await vi.waitFor(() => replica.admin.cluster("REPLICATE", id), WAIT);
  for (const { admin } of nodes) {
    const isWhole = async () =>
      (await admin.cluster("INFO")).includes("cluster_state:ok") &&
      `${await admin.cluster("NODES")}`.includes("slave");
    await vi.waitUntil(isWhole, WAIT);
  }
  await vi.waitUntil(() => isInSync(replica), WAIT);
  return { primaries, primary: first, replica };
}

/** A primary and a replica with the password `pw`, watched as `shop` by a Sentinel with its own. */
export async function startSentinel() {
  const primary = await startNode("pw", ...REPLICATION, ...PASSWORD);
  const replica = await startNode("pw", "--replicaof", "127.0.0.1", `${primary.port}`, ...PASSWORD);
  await vi.waitUntil(() => isInSync(replica), WAIT);
  const config = `requirepass watch
    sentinel monitor shop 127.0.0.1 ${primary.port} 1
    sentinel auth-pass shop pw
    sentinel down-after-milliseconds shop 1000
    sentinel failover-timeout shop 2000`;
  const file = join(folderWith({ "sentinel.conf": config }), "sentinel.conf");
  const sentinel = await startNode("watch", file, "--sentinel");
  const knowsReplica = async () =>
    `${await sentinel.admin.call("SENTINEL", "REPLICAS", "shop")}`.includes("link-status,ok");
  await vi.waitUntil(knowsReplica, WAIT);
  return { primary, replica, sentinel };
}
