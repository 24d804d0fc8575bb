import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { add, counters, having, read } from "../ops/counters.js";
import { spawnGateway } from "../ops/gateway-process.js";
import { eventually } from "../ops/shop.js";
import { startRedis } from "../support/redis.js";
import { startCluster } from "../support/redis-groups.js";

test.each([
  ["one Redis, with local subgraphs", async () => (await startRedis()).url, true],
  ["a cluster", async () => (await startCluster()).primary.url, false],
])("a write through one replica is read through another, on %s", async (_name, start, isLocal) => {
  const redis = { url: await start(), timeout: "10s" };
  const { gateway, slowly, state } = await counters({ isLocal });
  const [one, two] = [await gateway({ redis }), await gateway({ redis })];
  const both = async () => [await two.query(read(1)), await two.query("{ total }")];
  const expectCached = (value: number) =>
    eventually(async () => {
      state.reads.length = 0;
      const answers = await both();
      expect([answers, state.reads]).toEqual([[having(value), { data: { total: value } }], []]);
    });

  await expectCached(0);
  await one.query(add());
  const entity = await slowly(() => two.query(read(1)));
  const root = await slowly(() => two.query("{ total }"));
  await one.query(add());
  expect(await both()).toEqual([having(2), { data: { total: 2 } }]);
  expect([await entity.finish(), await root.finish()]).toEqual([having(1), { data: { total: 1 } }]);
  expect(await both()).toEqual([having(2), { data: { total: 2 } }]);
  await expectCached(2);
});

test("a mutation is answered while Redis refuses, and its entries go once it is back", async () => {
  const { url } = await startRedis();
  const admin = new Redis(url);
  onTestFinished(() => admin.disconnect());
  const { gateway } = await counters();
  const redis = { url, timeout: "10s" };
  const [one, two] = [await gateway({ redis }), await gateway({ redis })];
  await two.query(read(1));
  await eventually(async () => expect(await admin.keys("*entry*")).toHaveLength(1));

  await admin.call("ACL", "SETUSER", "default", "-@scripting");
  expect(await one.query(add())).toEqual({ data: { add: 1 } });
  expect(await one.query(read(1))).toEqual(having(1));
  expect(await two.query(read(1))).toEqual(having(0));
  await admin.call("ACL", "SETUSER", "default", "+@all");
  await eventually(() => expect(JSON.stringify(one.logs)).toContain("the cache is on again"));
  expect(await two.query(read(1))).toEqual(having(1));
});

test("a write through one worker is read through all, with no Redis", async () => {
  const { supergraph, config, slowly } = await counters();
  const { query } = await spawnGateway(supergraph, config, ["--workers", "2"]).ready();
  const inEach = async (text: string) => [await query(text), await query(text), await query(text)];
  await inEach(read(1));
  const early = await slowly(() => query("{ total }"));
  await query(add());
  expect(await inEach(read(1))).toEqual(Array(3).fill(having(1)));
  expect(await inEach("{ total }")).toEqual(Array(3).fill({ data: { total: 1 } }));
  await early.finish();
  expect(await inEach("{ total }")).toEqual(Array(3).fill({ data: { total: 1 } }));
});
