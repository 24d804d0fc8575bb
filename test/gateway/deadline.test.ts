import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { createLogger } from "../../common/logger.js";
import { createGateway, type GatewayPlugin } from "../../gateway/index.js";
import { CLIENTS, start } from "../server/clients.js";
import { codeOf, rawPost, rawSocket } from "../server/serve.js";
import { clientOf } from "../support/client.js";
import { codesOf, hold, PRICES, startShop, startShopSubgraphs, until } from "./shop.js";

const limits = { request_timeout: "500ms" };
const LATE = [504, "DEADLINE_EXCEEDED"];

async function startWith(plugin: Omit<GatewayPlugin, "name">) {
  const shop = await startShopSubgraphs();
  const logs: any[] = [];
  const gateway = await createGateway({
    supergraph: shop.supergraph,
    config: { limits: { ...limits, max_requests_in_flight: 1 }, log: { requests: true } },
    plugins: [{ name: "slow", ...plugin }],
    logger: createLogger("info", { write: (line) => void logs.push(line) }),
  });
  onTestFinished(() => gateway.close());
  return { ...shop, logs, ...clientOf((await gateway.listen({ port: 0 })).url) };
}

it.each(CLIENTS)("ends a query and its fetches, over %s", async (client) => {
  const { url, prices } = await startShop({ limits });
  const gate = hold(prices);
  const results = await start(client, url, { query: PRICES }).ended;
  expect(results).toMatchObject([
    { errors: [{ extensions: { code: "DEADLINE_EXCEEDED", setting: "limits.request_timeout" } }] },
  ]);
  await until(() => gate.dropped === prices.requests.length);
});

it("covers a body that is slow to come", async () => {
  const raw = rawSocket((await startShop({ limits })).url);
  raw.socket.write(rawPost(PRICES).slice(0, -5));
  await until(() => /^HTTP\/1.1 504.*DEADLINE_EXCEEDED/s.test(raw.text));
});

it.each(["onRequest", "onOperation", "onSubgraphRequest", "onSubgraphResponse", "onResponse"])(
  "covers a plugin's %s that never returns, frees its place and logs it",
  async (hook) => {
    const { post, logs } = await startWith({ [hook]: () => new Promise(() => {}) });
    expect(await codeOf(await post({ query: PRICES }))).toEqual(LATE);
    expect(await codeOf(await post({ query: PRICES }))).toEqual(LATE);
    expect(logs.filter((line) => line.includes("DEADLINE_EXCEEDED"))).toHaveLength(2);
  },
);

it.each(["onOperation", "onSubgraphRequest"])(
  "starts no mutation after a late %s",
  async (hook) => {
    let resume = (_: unknown) => {};
    const resumed = new Promise((resolve) => (resume = resolve));
    const { post, query, prices } = await startWith({ [hook]: () => resumed });
    expect(await codeOf(await post({ query: "mutation { reprice }" }))).toEqual(LATE);
    resume(undefined);
    await query("{ currency }");
    expect(prices.requests.map((request) => request.query)).toEqual([
      expect.stringContaining("currency"),
    ]);
  },
);

it("lets a mutation that has begun run to its end", async () => {
  const { post, products, prices } = await startShop({ limits });
  const gate = hold(products);
  const query = "mutation { create(id: 1) { id } reprice }";
  expect(await codeOf(await post({ query }))).toEqual(LATE);
  gate.release();
  await until(() => prices.requests.length === 1);
});

it("ends @defer after the parts that were in time", async () => {
  const { url, prices } = await startShop({ limits: { request_timeout: "1500ms" } });
  hold(prices);
  const query = "{ products { name ... @defer { price } } }";
  const results = await start("SSE", url, { query }).ended;
  expect(results.map(codesOf)).toEqual([undefined, ["DEADLINE_EXCEEDED"]]);
});

it.each(CLIENTS)("leaves an open subscription alone, over %s", async (client) => {
  const { url, feed } = await startShop({ limits });
  const { results } = start(client, url, { query: "subscription { changed { price } }" });
  await until(() => feed.listenerCount("changed") === 1);
  await sleep(600);
  feed.emit("changed", "1");
  await until(() => results.length === 1);
  expect(results).toEqual([{ data: { changed: { price: 10 } } }]);
});
