import { describe, expect, it, onTestFinished } from "vitest";
import { createLogger } from "../../common/logger.js";
import { createGateway } from "../../gateway/index.js";
import { startLibrary } from "../local/library.js";
import { rawPost, rawSocket } from "../server/serve.js";
import { startSubgraphs, supergraphOf } from "../support/graph.js";
import { AUTH, signedIn } from "../support/tokens.js";
import { CHANGED, changed, listen, script } from "./listen.js";
import { hold, renamed, sendJson, shop, startShop, until } from "./shop.js";

const SHARED = { subgraph_defaults: { share_subscriptions: true } };

/** A shop whose `subscribe` resolves once the gateway has taken the subscription. */
async function setUp(config: any = {}, plugin: object = {}) {
  const { feed, definitions } = shop();
  const { subgraphs, supergraph } = await startSubgraphs(definitions);
  let taken = 0;
  const counting = { ...plugin, onOperation: () => void taken++ };
  const gateway = await createGateway({
    supergraph,
    config: { ...SHARED, ...config },
    plugins: [counting],
    logger: createLogger("silent"),
  });
  onTestFinished(() => gateway.close());
  const { url } = await gateway.listen({ port: 0 });
  async function open<Client>(client: () => Client) {
    const before = taken;
    const opened = client();
    await until(() => taken > before);
    // The first subscription also has to load the feature.
    await until(() => feed.listenerCount("changed") > 0);
    return opened;
  }
  const subscribe = (options = {}, query = CHANGED) => open(() => listen(url, query, options));
  const streams = (count: number) => until(() => feed.listenerCount("changed") === count);
  return { feed, gateway, supergraph, url, open, subscribe, streams, ...subgraphs };
}

const heardBy = (all: { events: unknown[] }[], count: number) =>
  until(() => all.every(({ events }) => events.length === count));

describe("equal subscriptions", () => {
  it.each(["websocket", "sse"])(
    "share one %s stream and one join, until the last leaves",
    async (protocol) => {
      const subgraphs = { products: { subscription_protocol: protocol } };
      const headers = { request: [{ forward: "traceparent" }] };
      const { feed, products, prices, subscribe, streams } = await setUp({ subgraphs, headers });
      const first = await subscribe({ headers: { traceparent: "1", "x-not-sent": "1" } });
      feed.emit("changed", "1");
      await heardBy([first], 1);
      const later = [await subscribe({ over: "sse" }), await subscribe()];
      for (const id of ["2", "3"]) feed.emit("changed", id);
      await Promise.all([heardBy([first], 3), heardBy(later, 2)]);
      for (const { events } of later) expect(events).toEqual([changed(2), changed(3)]);
      expect([products.requests.length, prices.requests.length]).toEqual([1, 3]);

      first.leave();
      feed.emit("changed", "4");
      await heardBy(later, 3);
      for (const { leave } of later) leave();
      await streams(0);
      await subscribe();
      expect(products.requests).toHaveLength(2);
    },
  );

  it("go on when the one that began a join leaves in the middle of it", async () => {
    const { feed, prices, subscribe } = await setUp();
    const [first, ...others] = [await subscribe(), await subscribe(), await subscribe()];
    const gate = hold(prices);
    feed.emit("changed", "1");
    await until(() => prices.requests.length === 1);
    first!.leave();
    await until(() => gate.dropped === 1);
    gate.release();
    await heardBy(others, 1);
    for (const { events } of others) expect(events).toEqual([changed(1)]);
    expect(prices.requests).toHaveLength(2);
  });

  it("go on past one that does not read, which is cut off with no event skipped", async () => {
    const limits = { max_stream_buffer: "200kB" };
    const { url, feed, open, subscribe } = await setUp({ limits });
    const query = "subscription { changed { id } }";
    const slow = await open(() => {
      const raw = rawSocket(url);
      raw.socket.pause().write(rawPost(query, "accept: text/event-stream"));
      return raw;
    });
    const quick = await subscribe({}, query);
    const count = 300;
    for (let id = 0; id < count; id++) {
      feed.emit("changed", `${id}:${"x".repeat(50_000)}`);
      if (id % 10 === 9) await heardBy([quick], id + 1);
    }
    expect(quick.ended).toBe(false);
    slow.socket.resume();
    await until(() => slow.text.includes("CLIENT_TOO_SLOW"));
    const ids = [...slow.text.matchAll(/"id":"(\d+):/g)].map(([, id]) => Number(id));
    expect(ids).toEqual(ids.map((_, index) => index));
  });

  it("all hear of the stream's failure, and a later one opens another", async () => {
    const { products, subscribe, streams } = await setUp();
    const all = [await subscribe(), await subscribe()];
    for (const socket of products.sockets.clients) socket.terminate();
    await until(() => all.every(({ ended }) => ended));
    for (const { error } of all) {
      expect(error).toMatchObject([{ extensions: { code: "SUBGRAPH_UNAVAILABLE" } }]);
    }
    await streams(0);
    expect((await subscribe()).ended).toBe(false);
  });

  it("get the last events and the completion", async () => {
    const { url, products } = await startShop(SHARED);
    script(products, '{"data":{"amount":1}}', '{"data":{"amount":2}}');
    const heard = listen(url, "subscription { amount }");
    await until(() => heard.ended);
    expect(heard).toMatchObject({
      events: [{ data: { amount: 1 } }, { data: { amount: 2 } }],
      error: undefined,
    });
  });

  it("share a local subgraph's source", async () => {
    const { url, feed, seen } = await startLibrary("local", SHARED);
    const all = [1, 2, 3].map(() => listen(url, "subscription { added { id copies } }"));
    let count = 0;
    await until(() => {
      if (feed.emit("added", `${count}`)) count++;
      return all.every(({ events }) => events.length > 0);
    });
    await until(() => all.every(({ events }) => events.at(-1).data.added.id === `${count - 1}`));
    expect([feed.listenerCount("added"), seen.keys.length]).toEqual([1, count]);
  });

  it("keep sharing through a reload, with newcomers too", async () => {
    const { feed, gateway, supergraph, products, prices, subscribe } = await setUp();
    const all = [await subscribe(), await subscribe()];
    await gateway.reload(renamed(supergraph));
    all.push(await subscribe());
    feed.emit("changed", "1");
    await heardBy(all, 1);
    expect([products.requests.length, prices.requests.length]).toEqual([1, 1]);
  });

  it("do not share a join that the subgraph marks as private", async () => {
    const { feed, prices, subscribe } = await setUp();
    const all = [await subscribe(), await subscribe(), await subscribe()];
    let session = 0;
    prices.intercept = ({ response }) =>
      sendJson(response, `{"data":{"_entities":[{"price":${++session}}]}}`, 200, {
        "cache-control": "private",
      });
    feed.emit("changed", "1");
    await heardBy(all, 1);
    expect(new Set(all.map(({ events }) => events[0].data.changed.price)).size).toBe(3);
  });

  it("have their own joins where a plugin takes part in them", async () => {
    const { feed, products, subscribe } = await setUp(
      {},
      {
        onSubgraphResponse({ result }: any, { headers }: any) {
          result.data._entities[0].price = Number(headers["x-user"]);
        },
      },
    );
    const all = [
      await subscribe({ headers: { "x-user": "1" } }),
      await subscribe({ headers: { "x-user": "2" } }),
    ];
    feed.emit("changed", "5");
    await heardBy(all, 1);
    expect(all.map(({ events }) => events[0].data.changed.price)).toEqual([1, 2]);
    expect(products.requests).toHaveLength(1);
  });
});

describe("subscriptions stay apart", () => {
  const forward = { headers: { request: [{ forward: "x-user" }] } };
  const byHeader = (user: string) => ({ headers: { "x-user": user } });

  it.each<[string, object, object, (user: string) => object | Promise<object>]>([
    ["a header", forward, {}, byHeader],
    ["a header that only a join sends", { subgraphs: { prices: forward } }, {}, byHeader],
    [
      "the init payload",
      { subgraphs: { products: { subscription_init_payload: "client" } } },
      {},
      (user) => ({ connectionParams: { user } }),
    ],
    ["their claims", { auth: AUTH }, {}, async (sub) => ({ headers: await signedIn({ sub }) })],
    [
      "a header from a plugin",
      {},
      {
        onSubgraphRequest: (request: any, { headers }: any) =>
          void Object.assign(request.headers, { "x-as": headers["x-user"] }),
      },
      byHeader,
    ],
  ])("when they differ in %s", async (_what, config, plugin, as) => {
    const { feed, products, subscribe, streams } = await setUp(config, plugin);
    const all = [];
    for (const user of ["ada", "ada", "bob"]) all.push(await subscribe(await as(user)));
    await streams(2);
    feed.emit("changed", "1");
    await heardBy(all, 1);
    expect(products.requests).toHaveLength(2);
  });

  it("when they differ in a variable that the subgraph is not sent", async () => {
    const { feed, subscribe, streams } = await setUp();
    const query = (value: boolean) =>
      `subscription ($p: Boolean = ${value}) { changed { id price @include(if: $p) } }`;
    const all = [await subscribe({}, query(true)), await subscribe({}, query(false))];
    await streams(2);
    feed.emit("changed", "1");
    await heardBy(all, 1);
    expect(all.map(({ events }) => events[0].data.changed.price)).toEqual([10, undefined]);
  });

  it("when one has an @override label on", async () => {
    const overrideLabels = (labels: string[], { headers }: any) =>
      headers["x-user"] === "ada" ? labels : [];
    const { feed, gateway, products, prices, subscribe } = await setUp({}, { overrideLabels });
    const moved = ' price: Int name: String @override(from: "products", label: "beta")';
    const sdl = prices.sdl.replace(" price: Int", moved);
    await gateway.reload(supergraphOf({ products, prices: { sdl, url: prices.url } }));
    prices.intercept = ({ response }) =>
      sendJson(response, '{"data":{"_entities":[{"name":"New"}]}}');
    const query = "subscription { changed { name } }";
    const all = [await subscribe(byHeader("ada"), query), await subscribe(byHeader("bob"), query)];
    await until(() => feed.listenerCount("changed") === 2);
    feed.emit("changed", "1");
    await heardBy(all, 1);
    expect(all.map(({ events }) => events[0].data.changed.name)).toEqual(["New", "Product 1"]);
  });

  it("when one is denied a field", async () => {
    const grantPolicies = (names: string[], { headers }: any) =>
      headers["x-user"] === "ada" ? names : [];
    const { feed, gateway, products, prices, subscribe, streams } = await setUp(
      {},
      { grantPolicies },
    );
    const sdl = prices.sdl.replace(" price: Int", ' price: Int @policy(policies: [["buyer"]])');
    await gateway.reload(supergraphOf({ products, prices: { sdl, url: prices.url } }));
    const all = [await subscribe(byHeader("ada")), await subscribe(byHeader("bob"))];
    await streams(2);
    feed.emit("changed", "1");
    await heardBy(all, 1);
    expect(all.map(({ events }) => events[0].data.changed.price)).toEqual([10, null]);
  });
});
