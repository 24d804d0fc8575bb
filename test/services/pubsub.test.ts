import { Redis } from "ioredis";
import { expect, onTestFinished, test, vi } from "vitest";
import { createLogger } from "../../common/logger.js";
import { createPubSub, serveSubgraph } from "../../subgraph-kit/index.js";
import { listen } from "../gateway/listen.js";
import { until } from "../gateway/shop.js";
import { startRedis } from "../support/redis.js";

const typeDefs = "type Query { a: Int } type Subscription { said(room: ID!): String }";

async function replica(redis: { url: string; key_prefix?: string }) {
  const pubsub = createPubSub<Record<`room:${string}`, { text: string; at: Date }>>();
  const said = {
    subscribe: (_: unknown, { room }: any) => pubsub.subscribe(`room:${room}`),
    resolve: ({ text, at }: any) => `${text} ${at.getTime()}`,
  };
  const resolvers = { Subscription: { said } };
  const logger = createLogger("silent");
  const server = await serveSubgraph({ typeDefs, resolvers, pubsub, redis, logger, port: 0 });
  onTestFinished(server.close);
  const heard = listen(server.url, 'subscription { said(room: "1") }');
  return {
    leave: () => heard.leave(),
    texts: () => heard.events.map(({ data }) => data.said),
    say: (text: string) => pubsub.publish("room:1", { text, at: new Date(5) }),
  };
}

test("events cross replicas once each, and again after Redis has been away", async () => {
  const redis = await startRedis("--requirepass", "pw");
  const url = `${redis.url.replace("//", "//:pw@")}/2`;
  const admin = new Redis(url).on("error", () => {});
  onTestFinished(() => admin.disconnect());
  const listeners = (count: number, prefix = "sennit:") =>
    vi.waitUntil(
      async () => (await admin.pubsub("NUMSUB", `${prefix}events:room:1`))[1] === count,
      { timeout: 20_000 },
    );
  const [a, b] = [await replica({ url }), await replica({ url })];
  const stranger = await replica({ url, key_prefix: "other:" });
  await Promise.all([listeners(2), listeners(1, "other:")]);

  await admin.publish("sennit:events:room:1", "not an event of ours, however long");
  await a.say("one");
  await until(() => b.texts().length === 1);
  await b.say("two");
  await until(() => a.texts().length === 2);

  await redis.stop();
  await a.say("alone");
  await redis.start();
  await listeners(2);
  await vi.waitUntil(() => a.say("back").then(() => b.texts().includes("back 5")), {
    timeout: 20_000,
  });
  expect([...new Set(b.texts())]).toEqual(["one 5", "two 5", "back 5"]);
  expect(a.texts().slice(0, 4)).toEqual(["one 5", "two 5", "alone 5", "back 5"]);
  expect(stranger.texts()).toEqual([]);

  a.leave();
  await listeners(1);
});
