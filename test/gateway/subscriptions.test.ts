import type { Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { parse } from "graphql";
import { createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { memberText } from "../../gateway/upstream/subscriptions/member-text.js";
import { rawPost, rawSocket } from "../server/serve.js";
import { startGateway, supergraphOf } from "../support/graph.js";
import { listen as serve } from "../uploads/stores.js";
import { CHANGED, changed, listen, script } from "./listen.js";
import { answering, hold, inTurn, renamed, sendJson, startShop, until } from "./shop.js";

describe.each(["websocket", "sse"] as const)("a subscription to a subgraph over %s", (protocol) => {
  const start = (products = {}, more = {}) =>
    startShop({
      subgraphs: { products: { subscription_protocol: protocol, ...products } },
      ...more,
    });
  const subscribed = (feed: any, count = 1) => until(() => feed.listenerCount("changed") === count);

  it.each(["websocket", "sse"])("joins each event, in order, for a client on %s", async (over) => {
    const { url, feed, prices } = await start();
    const gate = hold(prices);
    prices.intercept = inTurn(prices.intercept!, answering);
    const heard = listen(url, CHANGED, { over });
    await subscribed(feed);
    const ids = Array.from({ length: 40 }, (_, index) => index + 1);
    for (const id of ids) feed.emit("changed", String(id));
    await until(() => prices.requests.length > 0);
    gate.release();
    await until(() => heard.events.length === ids.length);
    expect(heard.events).toEqual(ids.map(changed));
  });

  it.each(["websocket", "sse"])("closes when a quiet client on %s leaves", async (over) => {
    const { url, feed } = await start();
    const [first, second] = [listen(url, CHANGED, { over }), listen(url, CHANGED, { over })];
    await subscribed(feed, 2);
    first.leave();
    await subscribed(feed, 1);
    feed.emit("changed", "1");
    await until(() => second.events.length === 1);
    second.leave();
    await subscribed(feed, 0);
  });

  it("keeps every digit in both directions, and completes", async () => {
    const { post, products } = await start();
    const received = script(products, '{"data":{"amount":[9007199254740993,\n1.10]}}');
    const response = await post(
      '{"query":"subscription ($n: Big) { amount(from: $n) }","variables":{"n":9007199254740995}}',
      { accept: "text/event-stream" },
    );
    expect(await response.text()).toMatch(
      /data: {"data":{"amount":\[9007199254740993, ?1\.10\]}}\n\nevent: complete/,
    );
    expect(received[0]).toContain(":9007199254740995");
  });

  it("sends the headers that the rules give, also when it joins", async () => {
    const request = [{ forward: "x-*" }, { set: "authorization", init_payload: "auth.token" }];
    const { url, feed, products, prices } = await start({}, { headers: { request } });
    const connectionParams = { auth: { token: "Bearer t" } };
    const heard = listen(url, CHANGED, { headers: { "x-a": "1", cookie: "c" }, connectionParams });
    await subscribed(feed);
    feed.emit("changed", "1");
    await until(() => heard.events.length === 1);
    for (const { headers } of [products.requests[0]!, prices.requests[0]!]) {
      expect(headers).toMatchObject({ "x-a": "1", authorization: "Bearer t" });
      expect(headers).not.toHaveProperty("cookie");
    }
  });

  it("outlives a join that fails, and an event that is broken", async () => {
    const { url, products, prices } = await start();
    await prices.stop();
    script(products, '{"data":{"changed":7}}', '{"data":{"changed":{"name":"A","id":"1"}}}');
    const heard = listen(url, "subscription { changed { name id price } }");
    await until(() => heard.ended);
    expect(heard.events).toMatchObject([
      { errors: [{ extensions: { code: "SUBGRAPH_INVALID_RESPONSE", subgraph: "products" } }] },
      {
        data: { changed: { name: "A", price: null } },
        errors: [{ path: ["changed", "price"], extensions: { code: "SUBGRAPH_UNAVAILABLE" } }],
      },
    ]);
  });

  it("tells the client when the subgraph goes down, or is down", async () => {
    const { url, feed, products } = await start();
    const before = listen(url);
    await subscribed(feed);
    await products.stop();
    const after = listen(url);
    await until(() => before.ended && after.ended);
    const error = {
      message: 'The connection to the subgraph "products" failed.',
      extensions: { code: "SUBGRAPH_UNAVAILABLE", subgraph: "products" },
    };
    expect([before.error, after.error]).toEqual([[error], [error]]);
  });

  it("gives up on a subgraph that does not accept it in time", async () => {
    const { url, products } = await start({ timeout: "50ms" });
    products.intercept = () => {};
    products.sockets.removeAllListeners("connection");
    const heard = listen(url);
    await until(() => heard.ended);
    expect(heard.error).toMatchObject([{ extensions: { code: "SUBGRAPH_TIMEOUT" } }]);
  });

  it("ends on an event that is too large", async () => {
    const { url, products } = await start({ max_response_size: "1kB" });
    script(products, '{"data":{"amount":1}}', `{"data":{"amount":"${"9".repeat(2000)}"}}`);
    const heard = listen(url, "subscription { amount }");
    await until(() => heard.ended);
    expect(heard.events).toEqual([{ data: { amount: 1 } }]);
    expect(heard.error).toMatchObject([{ extensions: { code: "SUBGRAPH_RESPONSE_TOO_LARGE" } }]);
  });

  it("ends on an event that does not fit the memory budget", async () => {
    const { url, products, query } = await start({}, { limits: { max_memory: "8MB" } });
    script(products, `{"data":{"amount":"${"9".repeat(10_000_000)}"}}`);
    const heard = listen(url, "subscription { amount }");
    await until(() => heard.ended);
    expect(heard.error).toMatchObject([{ extensions: { code: "MEMORY_EXHAUSTED" } }]);
    expect(await query("{ currency }")).toEqual({ data: { currency: "EUR" } });
  });

  it("passes on the subgraph's refusal", async () => {
    const { url, products, gateway, supergraph } = await start();
    await gateway.reload(supergraph.replace("changed:", "gone:"));
    const errors = [{ message: 'Cannot query field "gone" on type "Subscription".' }];
    products.intercept = ({ response }) => sendJson(response, JSON.stringify({ errors }), 400);
    const heard = listen(url, "subscription { gone { name } }");
    await until(() => heard.ended);
    expect(heard.error).toMatchObject([{ ...errors[0], extensions: { subgraph: "products" } }]);
  });

  it("goes on through reloads while it is valid, and ends with a code when it is not", async () => {
    const { url, feed, gateway, supergraph, products } = await start();
    const heard = listen(url);
    await subscribed(feed);
    for (const [index, sdl] of [supergraph, renamed(supergraph), supergraph].entries()) {
      await gateway.reload(sdl);
      feed.emit("changed", String(index));
      await until(() => heard.events.length > index);
    }
    expect(heard.events).toEqual([0, 1, 2].map(changed));
    expect(products.requests).toHaveLength(1);
    await gateway.reload(supergraph.replace(" price:", " cost:"));
    await until(() => heard.ended);
    expect(heard.error).toMatchObject([{ extensions: { code: "SUBSCRIPTION_SCHEMA_RELOAD" } }]);
    await subscribed(feed, 0);
  });

  it("ends on both sides when the gateway closes", async () => {
    const { url, feed, gateway } = await start();
    const heard = listen(url);
    await subscribed(feed);
    await gateway.close();
    await until(() => heard.ended);
    await subscribed(feed, 0);
  });

  it("leaves events at the subgraph while a join is slow", async () => {
    const { url, products, prices } = await start();
    const event = `{"data":{"changed":{"id":"1","name":"${"x".repeat(100_000)}"}}}`;
    script(products, ...Array(300).fill(event));
    const sockets: Socket[] = [];
    products.server.on("connection", (socket) => sockets.push(socket));
    const gate = hold(prices);
    const heard = listen(url, "subscription { changed { name id price } }");
    await until(() => prices.requests.length === 1);
    // A gateway that read on would empty the subgraph's buffer in far fewer turns than these.
    for (let turn = 0; turn < 2000; turn++) await nextTurn();
    expect(sockets[0]?.writableLength).toBeGreaterThan(0);
    expect(prices.requests).toHaveLength(1);
    heard.leave();
    await until(() => gate.dropped === 1 && sockets[0]?.destroyed);
  });

  it("is cut off, and its client told, when the client does not read", async () => {
    const { url, feed } = await start({}, { limits: { max_stream_buffer: "100kB" } });
    const raw = rawSocket(url);
    const headers = ["accept: text/event-stream", "connection: close"];
    raw.socket.pause().write(rawPost("subscription { changed { name } }", ...headers));
    await subscribed(feed);
    for (let count = 0; count < 30; count++) feed.emit("changed", "1".repeat(500_000));
    await subscribed(feed, 0);
    raw.socket.resume();
    await raw.closed;
    expect(raw.text.slice(-500)).toMatch(/CLIENT_TOO_SLOW.*limits.max_stream_buffer/);
  });
});

it.each([
  ["none", {}],
  ["client", { token: "t" }],
  ["headers", { "x-a": "1" }],
] as const)("sends %s as the init payload", async (choice, expected) => {
  const { url, products } = await startShop({
    headers: { request: [{ forward: "x-a" }] },
    subgraph_defaults: { subscription_init_payload: choice },
  });
  listen(url, CHANGED, { headers: { "x-a": "1" }, connectionParams: { token: "t" } });
  await until(() => products.requests.length === 1);
  expect(products.requests[0]?.connectionParams).toEqual(expected);
});

it("tells a subgraph's Forbidden from an outage", async () => {
  const { url, products } = await startShop();
  products.sockets
    .removeAllListeners("connection")
    .on("connection", (socket) => socket.close(4403, "Forbidden"));
  const heard = listen(url);
  await until(() => heard.ended);
  expect(heard.error).toMatchObject([
    { message: expect.stringContaining("4403"), extensions: { code: "SUBGRAPH_ERROR" } },
  ]);
});

it("gives the status of a proxy that answers an SSE subscription with its own JSON", async () => {
  const { url, products } = await startShop({
    subgraph_defaults: { subscription_protocol: "sse" },
  });
  products.intercept = ({ response }) => sendJson(response, '{"message":"No route."}', 502);
  const heard = listen(url);
  await until(() => heard.ended);
  expect(heard.error).toMatchObject([{ extensions: { code: "SUBGRAPH_HTTP_ERROR" } }]);
});

it("subscribes at subscription_url", async () => {
  const other = await startShop();
  const subscription_url = other.products.url.replace("http", "ws");
  const { url, products } = await startShop({ subgraphs: { products: { subscription_url } } });
  listen(url);
  await until(() => other.products.requests.length === 1);
  expect(products.requests).toEqual([]);
});

it.each([
  ['{"id":"payload","payload":{"a":"}\\",:"},"type":"next"}', '{"a":"}\\",:"}'],
  ['{ "x": {"payload":1}, "p\\u0061yload" : [1.0] }', " [1.0] "],
  ['{"type":"next"}', undefined],
])("finds the payload's text in %s", (message, expected) => {
  expect(memberText(message, "payload")).toBe(expected);
});

it("reads the events of a Yoga subgraph, whose Content-Encoding is `none`", async () => {
  const sdl = "type Query { count: Int } type Subscription { count: Int }";
  async function* subscribe() {
    yield* [{ count: 1 }, { count: 2 }];
  }
  const resolvers = { Subscription: { count: { subscribe } } };
  const schema = buildSubgraphSchema({ typeDefs: parse(sdl), resolvers });
  const yoga = { sdl, url: await serve(createYoga({ schema, logging: false })) };
  const subgraph_defaults = { subscription_protocol: "sse" } as const;
  const { url } = await startGateway(supergraphOf({ yoga }), { subgraph_defaults });
  const heard = listen(url, "subscription { count }");
  await until(() => heard.ended);
  expect(heard).toMatchObject({ events: [{ data: { count: 1 } }, { data: { count: 2 } }] });
  expect(heard.error).toBeUndefined();
});
