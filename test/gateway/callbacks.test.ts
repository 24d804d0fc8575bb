import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { createLogger } from "../../common/logger.js";
import { OwnAddress } from "../../gateway/callbacks/own-address.js";
import { createGateway } from "../../gateway/index.js";
import { startGateway } from "../support/graph.js";
import { AUTH, signedIn } from "../support/tokens.js";
import { CALLBACK, startApolloShop } from "./apollo-subgraph.js";
import { CHANGED, changed, listen } from "./listen.js";
import { hold, sendJson, startShop, until } from "./shop.js";

const coded = (code: string) => [{ extensions: { code } }];

describe("a subgraph on Apollo Server's callback plugin", () => {
  it("has its events joined in order, sends heartbeats, and hears that the client left", async () => {
    const { feed, supergraph, calls } = await startApolloShop();
    const { url } = await startGateway(supergraph, {
      ...CALLBACK,
      callbacks: { heartbeat_interval: "50ms" },
      auth: { ...AUTH, required: true },
      csrf_prevention: true,
    });
    const heard = listen(url, CHANGED, { headers: await signedIn() });
    await until(() => feed.listenerCount("changed") === 1);
    const ids = Array.from({ length: 25 }, (_, index) => index + 1);
    for (const id of ids) feed.emit("changed", String(id));
    await until(() => heard.events.length === ids.length);
    expect(heard.events).toEqual(ids.map(changed));
    await until(() => calls.filter(({ action }) => action === "check").length > 2);
    expect(calls[0]!.url).toContain(`${new URL(url).origin}/callback/`);
    expect(new Set(calls.map(({ status }) => status))).toEqual(new Set([204]));
    heard.leave();
    await until(() => feed.listenerCount("changed") === 0);
    expect(calls.at(-1)!.status).toBe(404);
  });

  it("ends the subscription with its errors, or completes it", async () => {
    const { feed, supergraph, server } = await startApolloShop();
    const { url } = await startGateway(supergraph, CALLBACK);
    const failing = listen(url);
    await until(() => feed.listenerCount("changed") === 1);
    feed.emit("error", new Error("The feed broke."));
    await until(() => failing.ended);
    expect(failing.error).toMatchObject([{ message: "The feed broke." }]);

    const completing = listen(url, CHANGED, { over: "sse" });
    await until(() => feed.listenerCount("changed") === 1);
    await server.stop();
    await until(() => completing.ended);
    expect(completing).toMatchObject({ events: [], error: undefined });
  });

  it("finds a gateway inside someone else's server", async () => {
    const { feed, supergraph } = await startApolloShop();
    const logger = createLogger("silent");
    const gateway = await createGateway({ supergraph, config: CALLBACK, logger });
    const server = createServer(gateway.handler).on("upgrade", gateway.upgrade);
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => gateway.close().then(() => void server.close()));
    const heard = listen(`http://127.0.0.1:${(server.address() as any).port}/graphql`);
    await until(() => feed.listenerCount("changed") === 1);
    feed.emit("changed", "1");
    await until(() => heard.events.length === 1);
  });
});

describe("the callback endpoint", () => {
  async function subscribed(config = {}, products = {}, open = (url: string): any => listen(url)) {
    const subgraphs = { products: { ...CALLBACK.subgraphs.products, ...products } };
    const shop = await startShop({ subgraphs, ...config });
    shop.products.intercept = ({ response }) => sendJson(response, '{"data":null}');
    const heard = open(shop.url);
    await until(() => shop.products.requests.length === 1);
    const [request] = shop.products.requests;
    const given = JSON.parse(request!.body).extensions.subscription;
    const envelope = { kind: "subscription", id: given.subscriptionId, verifier: given.verifier };
    const call = async (message: object | string, url = given.callbackUrl) => {
      const body =
        typeof message === "string" ? message : JSON.stringify({ ...envelope, ...message });
      return fetch(url, { method: "POST", body, headers: { "content-type": "application/json" } });
    };
    const next = (id: number, name = `Product ${id}`) =>
      call({ action: "next", payload: { data: { changed: { id: `${id}`, name } } } });
    return { ...shop, heard, request: request!, given, envelope, call, next };
  }

  it("takes only a well-formed callback with the subscription's verifier", async () => {
    const { request, given, heard, call, next } = await subscribed();
    expect(request.headers.accept).toBe("application/json;callbackSpec=1.0");
    expect(given.heartbeatIntervalMs).toBe(5000);
    const checked = await call({ action: "check" });
    expect([checked.status, checked.headers.get("subscription-protocol")]).toEqual([
      204,
      "callback/1.0",
    ]);
    for (const bad of [
      { action: "complete", verifier: "0".repeat(64) },
      { action: "complete", verifier: undefined },
      { action: "complete", id: "other" },
      { action: "complete", kind: "query" },
      { action: "next" },
      { action: "stop" },
      "{",
      "",
    ]) {
      const response = await call(bad);
      expect([response.status, await response.json()]).toMatchObject([
        400,
        { errors: coded("BAD_REQUEST") },
      ]);
    }
    const elsewhere = given.callbackUrl.replace(given.subscriptionId, crypto.randomUUID());
    expect((await call({ action: "check" }, elsewhere)).status).toBe(404);
    await next(1);
    await call({ action: "complete", errors: [] });
    await until(() => heard.ended);
    expect(heard).toMatchObject({ events: [changed(1)], error: undefined });
    expect((await next(2)).status).toBe(404);
  });

  it("keeps every digit", async () => {
    const body = JSON.stringify({ query: "subscription { amount }" });
    const headers = { accept: "text/event-stream", "content-type": "application/json" };
    const open = (url: string) => fetch(url, { method: "POST", body, headers });
    const { heard, envelope, call } = await subscribed({}, {}, open);
    const start = JSON.stringify(envelope).slice(0, -1);
    await call(`${start},"action":"next","payload":{"data":{"amount":9007199254740993}}}`);
    await call({ action: "complete" });
    expect(await (await heard).text()).toContain('{"amount":9007199254740993}');
  });

  it("bounds an event by max_response_size, and not by max_request_size", async () => {
    const limits = { max_request_size: "1kB" };
    const { heard, next } = await subscribed({ limits }, { max_response_size: "10kB" });
    expect((await next(1, "x".repeat(5000))).status).toBe(204);
    expect((await next(2, "x".repeat(20_000))).status).toBe(413);
    await until(() => heard.ended);
    expect(heard.events).toHaveLength(1);
    expect(heard.error).toMatchObject(coded("SUBGRAPH_RESPONSE_TOO_LARGE"));
  });

  it.each(["first", "last"])("tells the client of an unread event, verifier %s", async (place) => {
    const limits = { max_request_size: "1kB" };
    const { heard, envelope, call, next } = await subscribed({
      limits,
      subgraph_defaults: { max_response_size: "10kB" },
    });
    const event = { action: "next", payload: { data: { amount: "9".repeat(300_000) } } };
    expect((await call({ ...event, verifier: "0".repeat(64) })).status).toBe(413);
    expect((await next(1)).status).toBe(204);
    await until(() => heard.events.length === 1);
    const body = place === "first" ? event : JSON.stringify({ ...event, ...envelope });
    expect((await call(body)).status).toBe(413);
    await until(() => heard.ended);
    expect(heard.error).toMatchObject(coded("SUBGRAPH_RESPONSE_TOO_LARGE"));
  });

  it("holds its answer back while events wait to be joined", async () => {
    const { heard, prices, next, query } = await subscribed();
    const gate = hold(prices);
    let answered = 0;
    const sending = (async () => {
      for (let id = 1; id <= 30; id++, answered++) await next(id);
    })();
    await until(() => answered >= 16);
    for (let round = 0; round < 10; round++) await query("{ __typename }");
    expect(answered).toBeLessThan(20);
    gate.release();
    await sending;
    await until(() => heard.events.length === 30);
  });

  it("ends a subscription without heartbeats, and logs where the subgraph had to call", async () => {
    const callbacks = { url: "http://127.0.0.1:9/hooks/", heartbeat_interval: "10ms" };
    const { heard, given, logs } = await subscribed({ callbacks });
    expect(given.callbackUrl).toMatch(/^http:\/\/127.0.0.1:9\/hooks\/\d/);
    await until(() => heard.ended);
    expect(heard.error).toMatchObject(coded("SUBGRAPH_UNAVAILABLE"));
    expect(logs).toContainEqual(expect.objectContaining({ setting: "callbacks.url" }));
  });

  it.each([
    [200, '{"data":{"changed":null}}', "SUBGRAPH_INVALID_RESPONSE"],
    [403, '{"errors":[{"message":"No.","extensions":{"code":"FORBIDDEN"}}]}', "FORBIDDEN"],
    [502, "Bad gateway", "SUBGRAPH_HTTP_ERROR"],
  ])("fails a subscription that is answered with %d %s", async (status, body, code) => {
    const { url, products } = await startShop(CALLBACK);
    products.intercept = ({ response }) => sendJson(response, body, status);
    const heard = listen(url);
    await until(() => heard.ended);
    expect(heard.error).toMatchObject(coded(code));
  });
});

it("names the interface that leads to the subgraph, when it listens on all of them", async () => {
  for (const host of ["0.0.0.0", "[::]"]) {
    const address = new OwnAddress();
    address.listensAt(`http://${host}:4000/graphql`);
    expect(await address.originFor("http://127.0.0.1:4001")).toBe("http://127.0.0.1:4000");
  }
});
