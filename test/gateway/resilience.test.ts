import { describe, expect, it, onTestFinished, vi } from "vitest";
import { retryDelay } from "../../gateway/upstream/retry-delay.js";
import { start } from "../server/clients.js";
import { startGateway } from "../support/graph.js";
import type { Intercept } from "../support/subgraph.js";
import {
  answering,
  codesOf,
  hold,
  inTurn,
  sendJson,
  startShop,
  startShopSubgraphs,
  until,
} from "./shop.js";

const EUR = { data: { currency: "EUR" } };
const hangUp: Intercept = ({ response }) => response.destroy();
const status =
  (code: number, headers = {}): Intercept =>
  ({ response }) =>
    response.writeHead(code, headers).end();

/** Posts an operation, and gives the way to leave before it is answered. */
function postAndLeave(url: string, query: string) {
  const leaving = new AbortController();
  const headers = { "content-type": "application/json" };
  const body = JSON.stringify({ query });
  fetch(url, { method: "POST", headers, body, signal: leaving.signal }).catch(() => {});
  return () => leaving.abort();
}

describe("a socket that the subgraph closes as it is reused", () => {
  it("gives a query one more try, on a new socket", async () => {
    const { query, prices } = await startShop();
    const gate = hold(prices);
    const warming = [query("{ currency }"), query("{ currency }"), query("{ currency }")];
    await until(() => prices.requests.length === 3);
    gate.release();
    await Promise.all(warming);

    const fresh = new Set();
    prices.server.on("connection", (socket) => fresh.add(socket));
    prices.intercept = (call) => (fresh.has(call.response.socket) ? answering : hangUp)(call);
    expect(await query("{ currency }")).toEqual(EUR);
    expect(prices.requests).toHaveLength(5);
  });

  it("does not send a mutation again", async () => {
    const { query, prices } = await startShop({ subgraph_defaults: { retries: 3 } });
    prices.intercept = inTurn(answering, hangUp);
    await query("{ currency }");
    expect(codesOf(await query("mutation { reprice }"))).toEqual(["SUBGRAPH_UNAVAILABLE"]);
    expect(prices.requests).toHaveLength(2);
  });
});

describe("retries", () => {
  const config = { subgraphs: { prices: { retries: 2, retry_delay: "1ms" } } };

  it("are off by default", async () => {
    const { query, prices } = await startShop();
    prices.intercept = inTurn(status(503));
    expect(codesOf(await query("{ currency }"))).toEqual(["SUBGRAPH_HTTP_ERROR"]);
  });

  it.each([429, 502, 503, 504])("follow status %i", async (code) => {
    const { query, prices } = await startShop(config);
    prices.intercept = inTurn(status(code), status(code));
    expect(await query("{ currency }")).toEqual(EUR);
  });

  it("wait for Retry-After, and the log has the outage", async () => {
    const { query, prices, logs } = await startShop(config);
    const times: number[] = [];
    prices.server.on("request", () => times.push(performance.now()));
    prices.intercept = inTurn(status(503, { "retry-after": "0.2" }));
    expect(await query("{ currency }")).toEqual(EUR);
    expect(times[1]! - times[0]!).toBeGreaterThan(150);
    expect(logs).toMatchObject([{ subgraph: "prices", code: "SUBGRAPH_HTTP_ERROR" }]);
  });

  it("follow a timeout", async () => {
    const { query, prices } = await startShop({
      subgraphs: { prices: { retries: 10, retry_delay: "1ms", timeout: "300ms" } },
    });
    prices.intercept = inTurn(() => {});
    expect(await query("{ currency }")).toEqual(EUR);
  });

  it("stop at the subgraph's own number", async () => {
    const { query, products, prices } = await startShop(config);
    products.intercept = prices.intercept = status(503);
    await query("{ currency product(id: 1) { name } }");
    expect([prices.requests.length, products.requests.length]).toEqual([3, 1]);
  });

  it.each([
    ["a mutation", "mutation { reprice }", status(503)],
    ["status 400", "{ currency }", status(400)],
    ["a Retry-After that is too far off", "{ currency }", status(429, { "retry-after": "3600" })],
  ])("do not follow %s", async (_name, operation, intercept) => {
    const { query, prices } = await startShop(config);
    prices.intercept = inTurn(intercept);
    expect(codesOf(await query(operation))).toEqual(["SUBGRAPH_HTTP_ERROR"]);
    expect(prices.requests).toHaveLength(1);
  });

  it("wait twice as long each time, or as long as Retry-After asks", () => {
    vi.useFakeTimers({ now: Date.parse("2030-01-01T00:00:00Z") });
    const random = vi.spyOn(Math, "random").mockReturnValue(0);
    onTestFinished(() => void vi.useRealTimers().restoreAllMocks());
    const settings: any = { retries: 5, retry_delay: 500, max_retry_delay: 5000 };
    const delays = [0, 1, 2, 3, 4, 5].map((done) => retryDelay(settings, done));
    expect(delays).toEqual([500, 1000, 2000, 4000, 5000, undefined]);
    expect(retryDelay(settings, 0, "3")).toBe(3000);
    expect(retryDelay(settings, 0, "Tue, 01 Jan 2030 00:00:02 GMT")).toBe(2000);
    expect(retryDelay(settings, 0, "soon")).toBe(500);
    random.mockReturnValue(1);
    expect(retryDelay(settings, 1)).toBe(500);
  });
});

describe("the circuit breaker", () => {
  const config = { subgraph_defaults: { circuit_breaker: { failures: 2, reset_after: "1h" } } };

  it("opens for one subgraph, lets a trial through, and closes when one succeeds", async () => {
    const { query, prices } = await startShop(config);
    const realNow = performance.now.bind(performance);
    let hours = 0;
    vi.spyOn(performance, "now").mockImplementation(() => realNow() + hours * 3_600_000);
    onTestFinished(() => void vi.restoreAllMocks());
    const code = async () => codesOf(await query("{ currency }"))?.[0];

    prices.intercept = inTurn(status(503), status(500), status(503));
    expect([await code(), await code(), await code()]).toEqual([
      "SUBGRAPH_HTTP_ERROR",
      "SUBGRAPH_HTTP_ERROR",
      "SUBGRAPH_CIRCUIT_OPEN",
    ]);
    expect(await query("{ product(id: 1) { id } }")).toEqual({ data: { product: { id: "1" } } });
    hours++;
    expect([await code(), await code()]).toEqual(["SUBGRAPH_HTTP_ERROR", "SUBGRAPH_CIRCUIT_OPEN"]);
    hours++;
    expect([await code(), await code()]).toEqual([undefined, undefined]);
    expect(prices.requests).toHaveLength(5);
  });

  it("opens for a subgraph that is down", async () => {
    const { query, prices } = await startShop(config);
    await prices.stop();
    await query("{ currency }");
    await query("{ currency }");
    expect(codesOf(await query("{ currency }"))).toEqual(["SUBGRAPH_CIRCUIT_OPEN"]);
  });

  it("is not opened by GraphQL errors, or by failures that are not in a row", async () => {
    const { query, prices } = await startShop(config);
    const fail: Intercept = ({ response }) =>
      sendJson(response, '{"errors":[{"message":"x"}]}', 500);
    prices.intercept = inTurn(fail, fail, status(503), answering, status(503));
    for (let count = 0; count < 5; count++) await query("{ currency }");
    expect(await query("{ currency }")).toEqual(EUR);
  });

  it("counts a client's request once, however many of its fetches and retries fail", async () => {
    const { post, query, prices } = await startShop({
      subgraph_defaults: { ...config.subgraph_defaults, retries: 2, retry_delay: "0s" },
    });
    prices.intercept = status(503);
    const parts = [1, 2, 3, 4, 5].map((n) => `... @defer { c${n}: currency }`);
    const accept = "multipart/mixed;deferSpec=20220824";
    await (await post({ query: `{ products { id } ${parts.join(" ")} }` }, { accept })).text();
    expect(prices.requests).toHaveLength(15);
    prices.intercept = undefined;
    expect(await query("{ currency }")).toEqual(EUR);
  });

  it.each([
    [2, "SUBGRAPH_CIRCUIT_OPEN"],
    [3, undefined],
  ])("when one request in %d fails, gives %s", async (period, code) => {
    const { query, prices } = await startShop({
      subgraph_defaults: { circuit_breaker: { failures: 2 } },
    });
    const turns = [...Array(period - 1).fill(answering), status(503)];
    prices.intercept = inTurn(...Array(4).fill(turns).flat());
    for (let count = 0; count < 4 * period; count++) await query("{ currency }");
    expect(prices.requests).toHaveLength(4 * period);
    expect(codesOf(await query("{ currency }"))?.[0]).toBe(code);
  });

  it("does not take slow requests for an outage while others are answered", async () => {
    const { query, prices } = await startShop(config);
    const slow: Parameters<Intercept>[0][] = [];
    prices.intercept = inTurn(...Array(3).fill((call: any) => slow.push(call)));
    const waiting = [1, 2, 3].map(() => query("{ currency }"));
    await until(() => slow.length === 3);
    await query("{ currency }");
    slow.forEach(status(504));
    await Promise.all(waiting);
    expect(await query("{ currency }")).toEqual(EUR);
  });
});

it.each([
  ["20ms", true],
  ["0s", false],
])(
  "with a max_connection_age of %s, replaces a busy connection: %s",
  async (max_connection_age, isReplaced) => {
    const { query, prices } = await startShop({
      subgraph_defaults: { max_connection_age, max_connections: 1 },
    });
    let connections = 0;
    prices.server.on("connection", () => connections++);
    const end = Date.now() + 200;
    for (let count = 0; count < 10 || Date.now() < end; count++) {
      expect(await query("mutation { reprice }")).toEqual({ data: { reprice: 1 } });
    }
    expect(connections > 1).toBe(isReplaced);
  },
);

describe("a client that leaves", () => {
  it("cancels its query upstream", async () => {
    const { url, prices } = await startShop({
      subgraph_defaults: { retries: 3, retry_delay: "0s" },
    });
    const gate = hold(prices);
    const leave = postAndLeave(url, "{ currency }");
    await until(() => prices.requests.length === 1);
    leave();
    await until(() => gate.dropped === 1);
    expect(prices.requests).toHaveLength(1);
  });

  it("has every field of its mutation run, even as the gateway closes", async () => {
    const { url, gateway, products, prices } = await startShop();
    const gate = hold(products);
    const leave = postAndLeave(url, "mutation { create(id: 3) { price } reprice }");
    await until(() => products.requests.length === 1);
    leave();
    const closed = gateway.close();
    await until(() =>
      fetch(url).then(
        () => false,
        () => true,
      ),
    );
    gate.release();
    await closed;
    expect(gate.dropped).toBe(0);
    expect(prices.requests.at(-1)?.query).toContain("reprice");
  });
});

it("queues a bounded number of requests for a subgraph's connections", async () => {
  const { query, prices } = await startShop({
    subgraphs: { prices: { max_connections: 1, max_queued: 2 } },
  });
  const gate = hold(prices);
  const all = [1, 2, 3, 4].map(() => query("{ currency }"));
  expect(codesOf(await Promise.race(all))).toEqual(["SUBGRAPH_OVERLOADED"]);
  await until(() => prices.requests.length === 1);
  gate.release();
  expect((await Promise.all(all)).filter((result) => !result.errors)).toEqual([EUR, EUR, EUR]);
  expect(await query("{ currency }")).toEqual(EUR);
});

it("never sends a request that was given up while it waited for a connection", async () => {
  const { url, query, prices } = await startShop({
    subgraphs: { prices: { max_connections: 1, max_queued: 1 } },
  });
  const gate = hold(prices);
  const first = query("{ currency }");
  await until(() => prices.requests.length === 1);
  // Of two more, one is refused, which shows that the other is waiting.
  const others = [1, 2].map(() => start("WebSocket", url, { query: "{ currency }" }));
  await Promise.race(others.map(({ ended }) => ended));
  for (const { leave } of others) leave();
  await Promise.all(others.map(({ ended }) => ended));
  await query("{ product(id: 1) { id } }");
  gate.release();
  await first;
  expect(await query("{ currency }")).toEqual(EUR);
  expect(prices.requests).toHaveLength(2);
});

it("keeps a connection for later requests", async () => {
  const { query, prices } = await startShop({ subgraph_defaults: { max_connections: 2 } });
  let connections = 0;
  prices.server.on("connection", () => connections++);
  for (let count = 0; count < 10; count++) await query("{ currency }");
  expect(connections).toBeLessThanOrEqual(2);
});

it("calls a subgraph at the URL that the config gives, with that URL's credentials", async () => {
  const { supergraph, prices } = await startShopSubgraphs();
  const url = `${prices.url.replace("//", "//gate:p%40ss@")}?region=eu`;
  const { query } = await startGateway(supergraph.replace(prices.url, ""), {
    subgraphs: { prices: { url, compression: true } },
  });
  const paths: unknown[] = [];
  prices.server.on("request", (request) => paths.push(request.url));
  expect(await query("{ currency }")).toEqual(EUR);
  expect(paths).toEqual(["/graphql?region=eu"]);
  expect(prices.requests[0]?.headers).toMatchObject({
    authorization: `Basic ${btoa("gate:p@ss")}`,
    "accept-encoding": "gzip, br, deflate",
  });
});
