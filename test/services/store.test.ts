import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { createServer as createTlsServer } from "node:tls";
import { pino } from "pino";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { openStore } from "../../gateway/policies/store/open-store.js";
import { MemoryBudget } from "../../server/memory/memory-budget.js";
import { redisSchema } from "../../server/redis/redis-config.js";
import { startRedis } from "../support/redis.js";

async function open(url: string, settings = {}, logs: string[] = []) {
  const logger = pino({}, { write: (line) => void logs.push(line) });
  const store = await openStore(redisSchema.parse({ url, timeout: "5s", ...settings }), {
    logger,
    memory: new MemoryBudget(1024 ** 3),
  });
  onTestFinished(() => store.close());
  return store;
}

const entry = (key: string, ...tags: string[]) => ({ key, value: `${key}é`, ttl: 60_000, tags });
const quota = (key: string, limit: number, window = 60_000) => ({ key, limit, window, amount: 1 });
const eventually = (check: () => Promise<unknown>) => vi.waitFor(check, { timeout: 20_000 });

describe.each([
  ["in memory", () => open("")],
  ["in Redis", async () => open((await startRedis()).url)],
])("a store %s", (_name, create) => {
  it("keeps values in order, apart by feature, until they expire", async () => {
    const store = await create();
    const cache = store.cache("a", 1e6);
    await cache.setMany([entry("x"), { ...entry("y"), ttl: 20 }, { ...entry("z"), ttl: 0 }]);
    await sleep(40);
    expect(await cache.getMany(["z", "x", "y"])).toEqual([undefined, "xé", undefined]);
    expect(await store.cache("b", 1e6).getMany(["x"])).toEqual([undefined]);
  });

  it("invalidates by tag", async () => {
    const cache = (await create()).cache("a", 1e7);
    const many = Array.from({ length: 1200 }, (_, i) => entry(`p${i}`, "Product", `Product:${i}`));
    await cache.setMany([...many, entry("u", "User")]);
    await cache.setMany(many.slice(0, 3));
    expect(await cache.invalidate(["Product:1"])).toBe(1);
    expect(await cache.getMany(["p0", "p1"])).toEqual(["p0é", undefined]);
    expect(await cache.invalidate(["Product", "None"])).toBe(1199);
    expect(await cache.getMany(["p0", "p1199", "u"])).toEqual([undefined, undefined, "ué"]);
  });

  it("removes all that had a tag, while entries that expire sooner are being written", async () => {
    const cache = (await create()).cache("a", 1e8);
    const old = Array.from({ length: 2000 }, (_, i) => entry(`old${i}`, "T"));
    await cache.setMany(old);
    let isDone = false;
    // The second finds the first at work.
    const removing = Promise.all([
      cache.invalidate(["T"]),
      sleep(1).then(() => cache.invalidate(["T"])),
    ]).finally(() => (isDone = true));
    for (let round = 0; !isDone && round < 50; round++) {
      await cache.setMany(
        Array.from({ length: 500 }, (_, i) => ({ ...entry(`${round} ${i}`, "T"), ttl: 30_000 })),
      );
    }
    await removing;
    expect((await cache.getMany(old.map(({ key }) => key))).filter(Boolean)).toHaveLength(0);
  });

  it("leaves out a value that was read before its invalidation", async () => {
    const cache = (await create()).cache("a", 1e6);
    const before = await cache.now();
    await cache.invalidate(["T"]);
    await cache.setMany([entry("stale", "T"), entry("other", "U")], before);
    await sleep(20);
    await cache.setMany([entry("new", "T")], await cache.now());
    expect(await cache.getMany(["stale", "other", "new"])).toEqual([undefined, "otheré", "newé"]);
  });

  it("leaves out a value so old that its invalidation may be forgotten", async () => {
    const cache = (await create()).cache("a", 1e6);
    await cache.setMany([entry("old", "T")], (await cache.now()) - 3_600_000);
    expect(await cache.getMany(["old"])).toEqual([undefined]);
  });

  it("takes from all quotas or from none", async () => {
    const store = await create();
    const both = [quota("all", 2), quota("ann", 1)];
    expect(await store.take(both)).toBeUndefined();
    expect(await store.take(both)).toMatchObject({ index: 1 });
    expect(await store.take([quota("all", 2)])).toBeUndefined();
    expect(await store.take([quota("all", 2)])).toMatchObject({ index: 0 });
  });

  it("renews a quota after its window", async () => {
    const store = await create();
    await store.take([quota("k", 1, 20)]);
    await sleep(40);
    expect(await store.take([quota("k", 1, 20)])).toBeUndefined();
  });
});

it("leaves out a stale value whose write is slow to reach Redis", async () => {
  const redis = await startRedis();
  const cache = (await open(redis.url)).cache("a", 1e6);
  const before = await cache.now();
  await cache.invalidate(["T"]);
  redis.freeze();
  const written = cache.setMany([entry("stale", "T"), entry("other", "U")], before);
  await sleep(100);
  redis.thaw();
  await written;
  expect(await cache.getMany(["stale", "other"])).toEqual([undefined, "otheré"]);
});

it("drops the oldest entries when memory is full", async () => {
  const cache = (await open("")).cache("a", 10_000);
  await cache.setMany(Array.from({ length: 1000 }, (_, i) => entry(`k${i}`, "T")));
  expect(await cache.getMany(["k0", "k999"])).toEqual([undefined, "k999é"]);
  expect(await cache.invalidate(["T"])).toBeLessThan(100);
});

it("works without Redis at the start, and uses it once it is there", async () => {
  const redis = await startRedis();
  await redis.stop();
  const store = await open(redis.url);
  const cache = store.cache("a", 1e6);
  await cache.setMany([entry("x")]);
  expect(await cache.getMany(["x"])).toEqual([undefined]);
  await expect(cache.invalidate(["T"])).rejects.toThrow("Redis is not available");
  expect(await store.take([quota("k", 1)])).toBeUndefined();
  expect(await store.take([quota("k", 1)])).toMatchObject({ index: 0 });

  await redis.start();
  await eventually(async () => {
    await cache.setMany([entry("x")]);
    expect(await cache.getMany(["x"])).toEqual(["xé"]);
  });
});

it("goes on without a Redis that has gone quiet", async () => {
  const redis = await startRedis();
  const cache = (await open(redis.url, { timeout: "100ms" })).cache("a", 1e6);
  const stored = async () => {
    await cache.setMany([entry("x")]);
    expect(await cache.getMany(["x"])).toEqual(["xé"]);
  };
  await eventually(stored);
  redis.freeze();
  expect(await cache.getMany(["x"])).toEqual([undefined]);
  await eventually(() => expect(cache.invalidate(["T"])).rejects.toThrow("not available"));
  redis.thaw();
  await eventually(stored);
});

it("keeps the new connection when the old one was lost under a command", async () => {
  const redis = await startRedis();
  const logs: string[] = [];
  const cache = (await open(redis.url, { timeout: "1s" }, logs)).cache("a", 1e6);
  redis.freeze();
  const lost = cache.getMany(["x"]);
  await redis.stop();
  expect(await lost).toEqual([undefined]);
  await redis.start();
  await sleep(2200);
  await eventually(() => cache.invalidate(["T"]));
  expect(logs.filter((line) => line.includes("Connected to Redis"))).toHaveLength(2);
});

it("logs a wrong password's refusal without the password", async () => {
  const redis = await startRedis("--requirepass", "right");
  const logs: string[] = [];
  await open(redis.url.replace("//", "//:hunter2@"), {}, logs);
  expect(logs.join()).toContain("WRONGPASS");
  expect(logs.join()).not.toContain("hunter2");
});

it("uses a Redis that does not need the URL's password", async () => {
  const redis = await startRedis();
  const cache = (await open(redis.url.replace("//", "//:secret@"))).cache("a", 1e6);
  await cache.setMany([entry("x")]);
  expect(await cache.getMany(["x"])).toEqual([entry("x").value]);
});

describe("what Redis refuses of the URL", () => {
  it.each([
    ["a database past the last", [], "//", "/99", "out of range"],
    ["a database that is no number", [], "//", "/shop", "ERR"],
    ["a database in the query", [], "//", "?db=99", "out of range"],
    ["an unknown user", [], "//ann:secret@", "", "WRONGPASS"],
    ["no password", ["--requirepass", "secret"], "//", "", "NOAUTH"],
    [
      "a database that the user may not select",
      ["--user", "ann", "on", ">secret", "~*", "+@all", "-select"],
      "//ann:secret@",
      "/1",
      "NOPERM",
    ],
  ])("counts as an outage: %s", async (_name, settings, user, path, reason) => {
    const redis = await startRedis(...settings);
    const logs: string[] = [];
    const cache = (await open(redis.url.replace("//", user) + path, {}, logs)).cache("a", 1e6);
    await cache.setMany([entry("x")]);
    expect(await cache.getMany(["x"])).toEqual([undefined]);
    await expect(cache.invalidate(["T"])).rejects.toThrow("Redis is not available");
    expect(logs.join()).toContain(reason);
    expect(logs.join()).not.toMatch(/Connected|secret/);
  });

  it("keeps to its own database, across a restart", async () => {
    const redis = await startRedis();
    const cacheIn = async (path: string) => (await open(redis.url + path)).cache("a", 1e6);
    const [own, other] = [await cacheIn("/3"), await cacheIn("")];
    await redis.stop();
    await redis.start();
    await eventually(() => Promise.all([own.invalidate(["T"]), other.invalidate(["T"])]));
    await own.setMany([entry("x")]);
    expect([await own.getMany(["x"]), await other.getMany(["x"])]).toEqual([["xé"], [undefined]]);
  });
});

it("names the server in the TLS handshake", async () => {
  const names: string[] = [];
  const server = createTlsServer({
    SNICallback(name, done) {
      names.push(name);
      done(new Error("No certificate"));
    },
  });
  await once(server.listen(0, "localhost"), "listening");
  onTestFinished(() => void server.close());
  await open(`rediss://localhost:${(server.address() as any).port}`);
  expect(names[0]).toBe("localhost");
});
