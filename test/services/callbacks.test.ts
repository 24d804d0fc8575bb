import { expect, it } from "vitest";
import { CALLBACK, startApolloShop } from "../gateway/apollo-subgraph.js";
import { changed, listen } from "../gateway/listen.js";
import { until } from "../gateway/shop.js";
import { startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { startGateway } from "../support/graph.js";
import { startRedis } from "../support/redis.js";

const IDS = [1, 2, 3, 4, 5, 6];

async function expectEvents(url: string, { feed }: Awaited<ReturnType<typeof startApolloShop>>) {
  const all = [listen(url), listen(url)];
  await until(() => feed.listenerCount("changed") === all.length);
  for (const id of IDS) feed.emit("changed", String(id));
  await until(() => all.every(({ events }) => events.length === IDS.length));
  for (const heard of all) {
    expect(heard.events).toEqual(IDS.map(changed));
    heard.leave();
  }
  await until(() => feed.listenerCount("changed") === 0);
}

const OFTEN = { ...CALLBACK, callbacks: { heartbeat_interval: "500ms" } };

it("a callback finds the worker that holds its client", async () => {
  const shop = await startApolloShop();
  const cwd = folderWith({
    "supergraph.graphql": shop.supergraph,
    "gateway.yaml": JSON.stringify(OFTEN),
  });
  const args = ["--supergraph", "supergraph.graphql", "--config", "gateway.yaml", "--port", "0"];
  const { printed } = startSennit(["gateway", ...args, "--workers", "2"], { cwd });
  const [url] = await printed(/http:\/\/127\.0\.0\.1:\d+\/graphql/);
  await expectEvents(url, shop);
});

it("a callback finds the replica that holds its client, through Redis", async () => {
  const shop = await startApolloShop();
  const redis = await startRedis();
  const config = { ...OFTEN, redis: { url: redis.url } };
  const holder = await startGateway(shop.supergraph, config);
  const other = await startGateway(shop.supergraph, config);
  shop.via.origin = new URL(other.url).origin;
  await expectEvents(holder.url, shop);

  const path = new URL(shop.calls[0]!.url).pathname;
  const status = async () =>
    (await fetch(shop.via.origin + path, { method: "POST", body: "{}" })).status;
  await holder.gateway.close();
  await until(async () => (await status()) === 404);
  await redis.stop();
  expect(await status()).toBe(503);

  // Now the holder may only be slower to reconnect.
  other.logs.length = 0;
  await redis.start();
  await until(() => other.logs.filter(({ msg }) => msg === "Connected to Redis").length === 2);
  expect(await status()).toBe(503);
});
