import { createHash, randomUUID } from "node:crypto";
import { Redis } from "ioredis";
import { pino } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { openStore } from "../../gateway/policies/store/open-store.js";
import { MemoryBudget } from "../../server/memory/memory-budget.js";
import { redisSchema } from "../../server/redis/redis-config.js";
import { createPubSub } from "../../subgraph-kit/index.js";
import { connectPubSub } from "../../subgraph-kit/runtime/pubsub/connect-pubsub.js";
import { CALLBACK, startApolloShop } from "../gateway/apollo-subgraph.js";
import { CHANGED, changed, listen } from "../gateway/listen.js";
import { startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { clientOf, startGateway } from "../support/graph.js";
import { freePort, startRedis } from "../support/redis.js";
import { startCluster, startSentinel } from "../support/redis-groups.js";

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000, interval: 100 });
const quota = (key: string, limit: number) => ({ key, limit, window: 120_000, amount: 1 });
const keys = Array.from({ length: 200 }, (_, i) => `k{${i}}`);
const entries = keys.map((key) => ({ key, value: `${key}é`, ttl: 120_000, tags: ["all", key] }));
const values = entries.map(({ value }) => value);

/** One process's use of Redis. */
async function replicaOn(settings: object) {
  const logs: string[] = [];
  const logger = pino({}, { write: (line) => void logs.push(line) });
  const redis = redisSchema.parse({ timeout: "2s", ...settings });
  const store = await openStore(redis, { logger, memory: new MemoryBudget(1024 ** 3) });
  onTestFinished(() => store.close());
  const pubsub = createPubSub<{ news: string }>();
  const options = { redis, placeOfRedis: undefined, logger, processes: 1 };
  onTestFinished(await connectPubSub(pubsub, options));
  const heard: string[] = [];
  const events = pubsub.subscribe("news");
  onTestFinished(() => void events.return?.());
  void (async () => {
    for await (const event of events) heard.push(event);
  })();
  return { store, cache: store.cache("a", 1e6), pubsub, heard, logs };
}

type Replica = Awaited<ReturnType<typeof replicaOn>>;

async function expectEvents(from: Replica, to: Replica, name: string) {
  await eventually(async () => {
    await from.pubsub.publish("news", name);
    expect(to.heard).toContain(name);
  });
  const burst = keys.map((key) => name + key);
  await Promise.all(burst.map((text) => from.pubsub.publish("news", text)));
  await eventually(() => expect(to.heard.slice(-burst.length)).toEqual(burst));
}

async function fill(a: Replica, b: Replica) {
  const readAt = await a.cache.now();
  await a.cache.setMany(entries, readAt);
  expect(await b.cache.getMany([...keys, "none"])).toEqual([...values, undefined]);
  expect(await a.store.take([quota("all", 2), quota("ann", 1)])).toBeUndefined();
  expect(await b.store.take([quota("all", 2), quota("ann", 1)])).toMatchObject({ index: 1 });
  await expectEvents(a, b, "before");
  return readAt;
}

async function expectKept(a: Replica, b: Replica, readAt: number) {
  for (const { cache } of [a, b]) {
    await eventually(async () => expect(await cache.getMany(keys)).toEqual(values));
  }
  expect(await b.store.take([quota("all", 2)])).toBeUndefined();
  expect(await a.store.take([quota("all", 2)])).toMatchObject({ index: 0 });
  expect(await a.cache.invalidate([keys[7]])).toBe(1);
  expect(await b.cache.invalidate(["all"])).toBe(keys.length - 1);
  await a.cache.setMany(entries, readAt);
  expect((await a.cache.getMany(keys)).filter(Boolean)).toEqual([]);
  await expectEvents(a, b, "after");
  await expectEvents(b, a, "back");
}

/**
 * Two replicas, one of them the command, whose Redis client is bundled. It holds a subscription whose
 * callbacks go to the other. The function returned checks that they still share everything.
 */
async function startGateways(settings: object) {
  const shop = await startApolloShop();
  const config = {
    ...CALLBACK,
    callbacks: { heartbeat_interval: "0s" },
    redis: { timeout: "2s", ...settings },
    persisted_documents: { automatic: true },
    rate_limits: { rules: [{ limit: 1, window: "1h", per: { header: "x-key" } }] },
  };
  const cwd = folderWith({
    "supergraph.graphql": shop.supergraph,
    "gateway.yaml": JSON.stringify(config),
  });
  const args = "gateway --supergraph supergraph.graphql --config gateway.yaml --port 0".split(" ");
  const [url] = await startSennit(args, { cwd }).printed(/http:\S+\/graphql/);
  const [holder, other] = [clientOf(url), await startGateway(shop.supergraph, config)];
  shop.via.origin = new URL(other.url).origin;
  const fresh = () => ({ "x-key": randomUUID() });
  const heard = listen(url, CHANGED, { headers: fresh() });
  await eventually(() => expect(shop.feed.listenerCount("changed")).toBe(1));

  return async () => {
    await eventually(async () => {
      const key = fresh();
      const query = `{ currency } # ${key["x-key"]}`;
      const sha256Hash = createHash("sha256").update(query).digest("hex");
      const extensions = { persistedQuery: { version: 1, sha256Hash } };
      await holder.post({ query, extensions }, key);
      expect((await other.post({ query }, key)).status).toBe(429);
      const byHash = await other.post({ extensions }, fresh());
      expect(await byHash.json()).toEqual({ data: { currency: "EUR" } });
    });
    // Only the holder can tell that this is malformed. A 404 would have ended the subscription.
    const callback = shop.via.origin + new URL(shop.calls[0]!.url).pathname;
    const status = await eventually(async () => {
      const { status } = await fetch(callback, { method: "POST", body: "" });
      expect(status).not.toBe(503);
      return status;
    });
    expect(status).toBe(400);
    shop.feed.emit("changed", "1");
    await eventually(() => expect(heard.events).toEqual([changed(1)]));
  };
}

test("a cluster shares everything, through the loss of the node that the URL names", async () => {
  const { primaries, primary, replica } = await startCluster();
  const a = await replicaOn({ url: primary.url });
  const absent = `redis://:pw@127.0.0.1:${await freePort()}`;
  const b = await replicaOn({ url: absent, other_nodes: [primary.address] });
  const readAt = await fill(a, b);
  for (const { admin } of primaries) expect(await admin.dbsize()).toBeGreaterThan(20);
  await eventually(async () => {
    expect(await replica.admin.dbsize()).toBe(await primary.admin.dbsize());
  });

  const expectShared = await startGateways({ url: primary.url });

  await primary.stop();
  expect(await a.cache.getMany(keys)).toHaveLength(keys.length);
  expect(await a.store.take([quota("meanwhile", 1)])).toBeUndefined();
  await expectKept(a, b, readAt);
  await expectShared();
});

test("Sentinel leads everything to the new primary", async () => {
  const { primary, replica, sentinel } = await startSentinel();
  const printed = vi.spyOn(console, "error");
  onTestFinished(() => printed.mockRestore());
  const settings = { sentinel: { primary: "shop", password: "watch" } };
  const a = await replicaOn({ url: `${sentinel.url}/2`, ...settings });
  const absent = `redis://:pw@127.0.0.1:${await freePort()}/2`;
  const b = await replicaOn({ url: absent, other_nodes: [sentinel.address], ...settings });
  const readAt = await fill(a, b);
  const keyspace = async ({ admin }: typeof primary) =>
    /db2:keys=\d+/.exec(await admin.info("keyspace"))?.[0] ?? admin;
  await eventually(async () => expect(await keyspace(replica)).toBe(await keyspace(primary)));

  const expectShared = await startGateways({ url: sentinel.url, ...settings });

  primary.freeze();
  await expectKept(a, b, readAt);
  await expectShared();
  expect(printed).not.toHaveBeenCalled();

  const reasonFor = async (config: object) => (await replicaOn(config)).logs.join();
  const direct = sentinel.url.replace(":pw@", ":watch@");
  expect(await reasonFor({ url: direct })).toContain("redis.sentinel.primary");
  const misnamed = { url: sentinel.url, sentinel: { primary: "shoe", password: "watch" } };
  expect(await reasonFor(misnamed)).toContain("No such master");
});

test("a single Redis keeps its released keys, and is not taken for a group", async () => {
  const { url, port } = await startRedis();
  const admin = new Redis(url);
  onTestFinished(() => admin.disconnect());
  const { cache, store } = await replicaOn({ url });
  await cache.setMany([{ key: "k", value: "v", ttl: 60_000, tags: ["T"] }]);
  await cache.invalidate(["U"]);
  await store.take([quota("q", 1)]);
  expect((await admin.keys("*")).sort()).toEqual(
    ["a:entry:k", "a:invalidated", "a:invalidated:U", "a:tag:T", "quota:q"].map(
      (key) => `sennit:${key}`,
    ),
  );
  const { logs } = await replicaOn({ url, other_nodes: [`127.0.0.1:${port}`] });
  expect(logs.join()).toContain("this Redis is neither");
});
