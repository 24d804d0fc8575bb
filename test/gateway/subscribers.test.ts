import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { Graph } from "../../gateway/request/graph.js";
import { collectGarbage } from "../../server/memory/collect-garbage.js";
import { startGraph, supergraphOf } from "../support/graph.js";
import { CHANGED, changed, listen } from "./listen.js";
import { hold, inTurn, PRICED, PRICES, renamed, sendJson, shop, startShop, until } from "./shop.js";

async function withSubscribers(count: number, config?: Parameters<typeof startShop>[0]) {
  const graph = await startShop(config);
  graph.feed.setMaxListeners(0);
  const all = Array.from({ length: count }, (_, user) =>
    listen(graph.url, CHANGED, { headers: { "x-user": `${user}` } }),
  );
  await until(() => graph.feed.listenerCount("changed") === count);
  const heardBy = (events: number) =>
    until(() => all.every((heard) => heard.events.length === events));
  return { ...graph, all, heardBy };
}

const TIGHT = { subgraphs: { prices: { max_connections: 1, max_queued: 0 } } };

describe("the joins of many subscribers", () => {
  it("all wait their turn with their own headers, and leave the queries their room", async () => {
    const headers = { request: [{ forward: "x-user" }] };
    const { feed, prices, query, all, heardBy } = await withSubscribers(30, { ...TIGHT, headers });
    const gate = hold(prices);
    prices.intercept = inTurn(prices.intercept!);
    feed.emit("changed", "1");
    await until(() => prices.requests.length === 1);
    expect(await query(PRICES)).toEqual(PRICED);
    gate.release();
    await heardBy(1);
    for (const { events } of all) expect(events).toEqual([changed(1)]);
    expect(new Set(prices.requests.flatMap(({ headers }) => headers["x-user"] ?? [])).size).toBe(
      30,
    );
  });

  it("share a request when they are identical", async () => {
    const { feed, prices, all, heardBy } = await withSubscribers(100, TIGHT);
    feed.emit("changed", "1");
    await heardBy(1);
    for (const { events } of all) expect(events).toEqual([changed(1)]);
    expect(prices.requests.length).toBeLessThan(20);
  });

  it("never take an answer that was asked for before their event", async () => {
    const { url, feed, prices, all } = await withSubscribers(1);
    const gate = hold(prices);
    prices.intercept = inTurn(prices.intercept!, ({ response }) =>
      sendJson(response, '{"data":{"_entities":[{"price":99}]}}'),
    );
    feed.emit("changed", "1");
    await until(() => prices.requests.length === 1);
    const late = listen(url);
    await until(() => feed.listenerCount("changed") === 2);
    feed.emit("changed", "1");
    await until(() => late.events.length === 1);
    gate.release();
    await until(() => all[0]!.events.length === 2);
    expect(late.events[0].data.changed.price).toBe(99);
    expect(all[0]!.events[0]).toEqual(changed(1));
  });

  it.each([
    ["set-cookie", "s=1"],
    ["cache-control", "private"],
  ])("do not share an answer with %s: %s", async (name, value) => {
    const { feed, prices, all, heardBy } = await withSubscribers(20, TIGHT);
    let session = 0;
    prices.intercept = ({ response }) =>
      sendJson(response, `{"data":{"_entities":[{"price":${++session}}]}}`, 200, {
        [name]: value,
      });
    feed.emit("changed", "1");
    await heardBy(1);
    expect(new Set(all.map(({ events }) => events[0].data.changed.price)).size).toBe(20);
  });
});

describe("a reload", () => {
  const RELOADED = [{ extensions: { code: "SUBSCRIPTION_SCHEMA_RELOAD" } }];

  it("ends a subscription that a new guard would deny a field, and keeps the others", async () => {
    const { url, feed, gateway, products, prices } = await startShop();
    const [priced, named] = [listen(url), listen(url, "subscription { changed { name } }")];
    await until(() => feed.listenerCount("changed") === 2);
    const guarded = prices.sdl.replace(" price: Int", " price: Int @authenticated");
    await gateway.reload(supergraphOf({ products, prices: { sdl: guarded, url: prices.url } }));
    feed.emit("changed", "1");
    await until(() => priced.ended && named.events.length === 1);
    expect(priced).toMatchObject({ events: [], error: RELOADED });
    expect(named.ended).toBe(false);
  });

  it("frees the old graph while its subscriptions go on", async () => {
    const retire = Graph.prototype.retire;
    let old: WeakRef<object> | undefined;
    Graph.prototype.retire = function (successor) {
      old = new WeakRef(this.supergraph.types.get("Product")!);
      retire.call(this, successor);
    };
    onTestFinished(() => void Object.assign(Graph.prototype, { retire }));
    const { feed, gateway, supergraph, heardBy } = await withSubscribers(2);
    feed.emit("changed", "1");
    await heardBy(1);
    await gateway.reload(renamed(supergraph));
    expect(old).toBeDefined();
    await until(async () => {
      await nextTurn();
      collectGarbage();
      return old?.deref() === undefined;
    });
    feed.emit("changed", "2");
    await heardBy(2);
  });

  it("joins at a subgraph's new URL, and ends when the events' own subgraph moves", async () => {
    const { feed, gateway, products, prices, all, heardBy } = await withSubscribers(3);
    const { subgraphs: moved } = await startGraph(shop().definitions);
    await gateway.reload(supergraphOf({ products, prices: moved.prices }));
    feed.emit("changed", "1");
    await heardBy(1);
    expect(prices.requests).toEqual([]);
    await gateway.reload(supergraphOf(moved));
    await until(() => all.every(({ ended }) => ended));
    for (const { error } of all) expect(error).toMatchObject(RELOADED);
  });
});

describe("a quiet WebSocket to a subgraph", () => {
  it("is pinged, and is given up when no answer comes", async () => {
    const { feed, products, all } = await withSubscribers(1, {
      subgraph_defaults: { ping_interval: "100ms" },
    });
    const [socket] = products.sockets.clients;
    let pings = 0;
    socket!.on("ping", () => pings++);
    await until(() => pings > 3);
    feed.emit("changed", "1");
    await until(() => all[0]!.events.length === 1);
    socket!.pause();
    await until(() => all[0]!.ended);
    expect(all[0]!.error).toMatchObject([{ extensions: { code: "SUBGRAPH_UNAVAILABLE" } }]);
  });
});
