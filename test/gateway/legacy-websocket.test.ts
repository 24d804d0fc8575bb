import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { execute, parse, subscribe } from "graphql";
import { SubscriptionClient, SubscriptionServer } from "subscriptions-transport-ws";
import { describe, expect, it, onTestFinished } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { serve as serveKit } from "../kit/kit.js";
import { startGateway, startSubgraphs } from "../support/graph.js";
import { AUTH, signedIn } from "../support/tokens.js";
import { CHANGED, changed, listen } from "./listen.js";
import { PRICED, PRICES, shop, startShop, until } from "./shop.js";

const ON = { legacy_websocket: true };

function legacyClient(url: string, options = {}) {
  const client = new SubscriptionClient(url.replace("http", "ws"), options, WebSocket);
  onTestFinished(() => client.close());
  const run = (query: string) => {
    const heard = { events: [] as any[], error: undefined as any, ended: false };
    const { unsubscribe } = client.request({ query }).subscribe({
      next: (event) => heard.events.push(event),
      error: (error) => Object.assign(heard, { error, ended: true }),
      complete: () => (heard.ended = true),
    });
    return Object.assign(heard, { leave: unsubscribe });
  };
  const result = async (query: string) => {
    const heard = run(query);
    await until(() => heard.ended);
    return heard.error ?? heard.events;
  };
  return { client, run, result };
}

async function bareClient(url: string, protocols = ["graphql-ws"]) {
  const socket = new WebSocket(url.replace("http", "ws"), protocols);
  const messages: any[] = [];
  socket.on("message", (data) => messages.push(JSON.parse(String(data))));
  onTestFinished(() => socket.terminate());
  await once(socket, "open");
  const closed = once(socket, "close").then(([code]) => code);
  const send = (...all: unknown[]) => {
    for (const each of all) socket.send(typeof each === "string" ? each : JSON.stringify(each));
  };
  return { socket, messages, closed, send };
}

const INIT = { type: "connection_init" };
const start = (id: unknown, query = CHANGED) => ({ type: "start", id, payload: { query } });

describe("a client of subscriptions-transport-ws", () => {
  it("is refused unless the setting is on, and the log names the setting", async () => {
    const { url, logs } = await startShop();
    await expect(bareClient(url)).rejects.toThrow("no subprotocol");
    expect(logs).toContainEqual(expect.objectContaining({ setting: "legacy_websocket" }));
  });

  it("queries, subscribes and leaves, beside a client of the newer protocol", async () => {
    const { url, feed } = await startShop(ON);
    const { run, result } = legacyClient(url);
    const [older, newer] = [run(CHANGED), listen(url)];
    expect(await result(PRICES)).toEqual([PRICED]);
    await until(() => feed.listenerCount("changed") === 2);
    feed.emit("changed", "1");
    await until(() => older.events.length + newer.events.length === 2);
    expect(older.events).toEqual([changed(1)]);
    older.leave();
    await until(() => feed.listenerCount("changed") === 1);
    const both = await bareClient(url, ["graphql-ws", "graphql-transport-ws"]);
    expect(both.socket.protocol).toBe("graphql-transport-ws");
  });

  it("is served by the kit", async () => {
    const count = {
      async *subscribe() {
        yield* [{ count: 1 }, { count: 2 }];
      },
    };
    const resolvers = { Subscription: { count } };
    const { url } = await serveKit("type Subscription { count: Int }", { resolvers, ...ON });
    expect(await legacyClient(url).result("subscription { count }")).toEqual([
      { data: { count: 1 } },
      { data: { count: 2 } },
    ]);
  });

  it("gets a faulty document's errors as a result, and other failures as an error", async () => {
    const limits = { max_request_size: "2kB", max_operations_per_connection: 1 };
    const { url, feed, products } = await startShop({ ...ON, limits });
    const { run, result } = legacyClient(url);
    const coded = (code: string) => ({ extensions: { code } });
    expect(await result("{ nothing }")).toMatchObject([
      { errors: [coded("GRAPHQL_VALIDATION_FAILED")] },
    ]);
    expect(await result(PRICES + " ".repeat(3000))).toMatchObject(coded("REQUEST_TOO_LARGE"));
    const heard = run(CHANGED);
    await until(() => feed.listenerCount("changed") === 1);
    expect(await result(PRICES)).toMatchObject([{ errors: [coded("TOO_MANY_OPERATIONS")] }]);
    await products.stop();
    await until(() => heard.ended);
    expect(heard.error).toMatchObject(coded("SUBGRAPH_UNAVAILABLE"));
  });

  it("is judged by its token, even when an operation overtakes its init payload", async () => {
    const { url } = await startShop({ ...ON, auth: { ...AUTH, required: true } });
    const connectionParams = () => sleep(50).then(() => signedIn());
    const { client, result } = legacyClient(url, { connectionParams });
    await new Promise((resolve) => client.onConnecting(resolve));
    expect(await result(PRICES)).toEqual([PRICED]);

    const stranger = await bareClient(url);
    stranger.send(start("1", PRICES), INIT, start("2", PRICES));
    expect(await stranger.closed).toBe(4403);
    expect(stranger.messages).toMatchObject([
      { type: "connection_error", payload: { extensions: { code: "UNAUTHENTICATED" } } },
    ]);
  });

  it("may number its operations, reuse a running one's id, and terminate", async () => {
    const { url, feed } = await startShop(ON);
    const { send, messages, closed } = await bareClient(url);
    send(INIT, start(7));
    await until(() => feed.listenerCount("changed") === 1);
    send(start(7, PRICES));
    await until(() => messages.length === 4 && feed.listenerCount("changed") === 0);
    expect(messages).toEqual([
      { type: "connection_ack" },
      { type: "ka" },
      { type: "data", id: 7, payload: PRICED },
      { type: "complete", id: 7 },
    ]);
    send({ type: "connection_terminate" });
    expect(await closed).toBe(1000);
  });

  it("is told what is wrong with a message, or with too many before its init", async () => {
    const { url } = await startShop({ ...ON, limits: { max_request_size: "2kB" } });
    const bad = ["{", "[]", { type: "subscribe" }, start(null), { ...INIT, payload: 1 }];
    const cases = [
      ...bad.map((message) => [[message], "BAD_REQUEST"] as const),
      [Array.from({ length: 10 }, (_, id) => start(id)), "REQUEST_TOO_LARGE"] as const,
    ];
    for (const [sent, code] of cases) {
      const { send, messages, closed } = await bareClient(url);
      send(...sent);
      expect(await closed).toBe(4400);
      expect(messages).toMatchObject([
        { type: "connection_error", payload: { extensions: { code } } },
      ]);
    }
  });
});

describe("a subgraph that runs subscriptions-transport-ws", () => {
  async function setUp() {
    const { feed, definitions } = shop();
    const { subgraphs, supergraph } = await startSubgraphs(definitions);
    const { resolvers } = definitions.products;
    const schema = buildSubgraphSchema({ typeDefs: parse(subgraphs.products.sdl), resolvers });
    const sockets = new WebSocketServer({ host: "127.0.0.1", port: 0 });
    await once(sockets, "listening");
    onTestFinished(() => sockets.close());
    const onConnect = ({ user }: any) => user ?? Promise.reject(new Error("Who are you?"));
    SubscriptionServer.create({ schema, execute, subscribe, onConnect, keepAlive: 20 }, sockets);
    const products = {
      subscription_protocol: "legacy_websocket",
      subscription_url: `ws://127.0.0.1:${(sockets.address() as any).port}`,
      subscription_init_payload: "client",
    } as const;
    return { feed, sockets, ...(await startGateway(supergraph, { subgraphs: { products } })) };
  }
  const asUser = { connectionParams: { user: "ada" } };

  it("has its events joined, and is left when the client leaves", async () => {
    const { url, feed, sockets } = await setUp();
    const heard = listen(url, CHANGED, asUser);
    await until(() => feed.listenerCount("changed") === 1);
    for (const id of ["1", "2"]) feed.emit("changed", id);
    await until(() => heard.events.length === 2);
    expect(heard.events).toEqual([changed(1), changed(2)]);
    heard.leave();
    await until(() => feed.listenerCount("changed") + sockets.clients.size === 0);
  });

  it("has its refusal and its stream's failure passed on", async () => {
    const { url, feed } = await setUp();
    const [stranger, user] = [listen(url), listen(url, CHANGED, asUser)];
    await until(() => feed.listenerCount("changed") === 1);
    feed.emit("error", new Error("The feed broke."));
    await until(() => stranger.ended && user.ended);
    expect(stranger.error).toMatchObject([{ message: "Who are you?" }]);
    expect(user.error).toMatchObject([{ message: "The feed broke." }]);
  });
});
