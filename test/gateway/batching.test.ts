import { once } from "node:events";
import { createServer, request } from "node:http";
import { json } from "node:stream/consumers";
import { setImmediate as nextTurn } from "node:timers/promises";
import { ApolloClient, gql, InMemoryCache } from "@apollo/client";
import { BatchHttpLink } from "@apollo/client/link/batch-http";
import { expect, it, onTestFinished } from "vitest";
import { createLogger } from "../../common/logger.js";
import { createGateway } from "../../gateway/index.js";
import { codeOf } from "../server/serve.js";
import { startGraph } from "../support/graph.js";
import {
  codesOf,
  hold,
  PRICED,
  PRICES,
  sendJson,
  startShop,
  startShopSubgraphs,
  until,
} from "./shop.js";

const NAME = { query: "{ product(id: 1) { name } }" };
const NAMED = { data: { product: { name: "Product 1" } } };

async function startBatching(config: object = {}) {
  const shop = await startShop({ batching: true, ...config });
  const batch = async (entries: unknown[], headers?: Record<string, string>) =>
    (await (await shop.post(entries, headers)).json()) as any[];
  return { ...shop, batch };
}

it("answers each of BatchHttpLink's operations from one request", async () => {
  const { url } = await startBatching();
  let posts = 0;
  const counting: typeof fetch = (...args) => {
    posts++;
    return fetch(...args);
  };
  const link = new BatchHttpLink({ uri: url, fetch: counting });
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  const [priced, faulty, created] = await Promise.all([
    client.query({ query: gql(PRICES) }),
    client.query({ query: gql("{ nothing }"), errorPolicy: "all" }),
    client.mutate({ mutation: gql("mutation { create(id: 7) { price } }") }),
  ]);
  expect(priced).toMatchObject(PRICED);
  expect(codesOf(faulty.error)).toEqual(["GRAPHQL_VALIDATION_FAILED"]);
  expect(created.data).toMatchObject({ create: { price: 70 } });
  expect(posts).toBe(1);
});

it("keeps the order, though a later entry is done first", async () => {
  const { batch, prices, products } = await startBatching();
  const gate = hold(prices);
  const answers = batch([{ query: "{ currency }" }, NAME]);
  await until(() => products.requests.length === 1);
  gate.release();
  expect(await answers).toEqual([{ data: { currency: "EUR" } }, NAMED]);
});

it("lets each bad entry fail alone, and answers @defer in one piece", async () => {
  const { batch } = await startBatching();
  const subscription = { query: "subscription { changed { id } }" };
  const deferred = { query: "{ products { name ... @defer { price } } }" };
  const answers = await batch([null, [NAME], {}, { query: "{" }, subscription, deferred], {
    accept: "multipart/mixed;deferSpec=20220824, text/event-stream, application/json",
  });
  expect(answers.pop()).toEqual(PRICED);
  expect(answers.flatMap(codesOf)).toEqual([
    ...Array(3).fill("BAD_REQUEST"),
    "GRAPHQL_PARSE_FAILED",
    "NOT_ACCEPTABLE",
  ]);
});

it("refuses a batch that is empty or too long", async () => {
  const { post, products } = await startBatching({ batching: { max_entries: 2 } });
  expect(await codeOf(await post([]))).toEqual([400, "BAD_REQUEST"]);
  expect(await codeOf(await post([NAME, NAME, NAME]))).toEqual([413, "BATCH_LIMIT_EXCEEDED"]);
  expect(products.requests).toEqual([]);
});

it("counts each entry against a rate limit", async () => {
  const { batch } = await startBatching({
    rate_limits: { rules: [{ limit: 2, window: "1h" }] },
  });
  expect((await batch([NAME, NAME, NAME])).map(codesOf)).toEqual([
    undefined,
    undefined,
    ["RATE_LIMITED"],
  ]);
});

it("counts each entry as a request in flight, until the batch is answered", async () => {
  const { batch } = await startBatching({ limits: { max_requests_in_flight: 2 } });
  for (let round = 0; round < 2; round++) {
    expect((await batch([NAME, NAME, NAME])).map(codesOf)).toEqual([
      undefined,
      undefined,
      ["OVERLOADED"],
    ]);
  }
});

it("gives each entry its own deadline", async () => {
  const { batch, prices } = await startBatching({ limits: { request_timeout: "500ms" } });
  hold(prices);
  const [slow, quick] = await batch([{ query: "{ currency }" }, { query: "{ __typename }" }]);
  expect([codesOf(slow), quick]).toEqual([
    ["DEADLINE_EXCEEDED"],
    { data: { __typename: "Query" } },
  ]);
});

it("cancels every entry's fetches when the client leaves", async () => {
  const { url, prices } = await startBatching();
  const gate = hold(prices);
  const leave = new AbortController();
  const body = JSON.stringify([{ query: "{ currency }" }, { query: PRICES }]);
  const headers = { "content-type": "application/json" };
  fetch(url, { method: "POST", headers, body, signal: leave.signal }).catch(() => {});
  await until(() => prices.requests.length === 2);
  leave.abort();
  await until(() => gate.dropped === 2);
});

it("answers a batch that arrives while a gateway in someone else's server closes", async () => {
  const { supergraph } = await startShopSubgraphs();
  const logger = createLogger("silent");
  const gateway = await createGateway({ supergraph, config: { batching: true }, logger });
  const server = createServer(gateway.handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const headers = { "content-type": "application/json" };
  const url = `http://127.0.0.1:${(server.address() as any).port}/graphql`;
  const posting = request(url, { method: "POST", headers });
  posting.write("[");
  await once(server, "request");
  await nextTurn();
  const closing = gateway.close();
  await nextTurn();
  const [response] = await once(posting.end(`${JSON.stringify({ query: PRICES })}]`), "response");
  expect(await json(response)).toEqual([PRICED]);
  await closing;
});

it("passes on every entry's cookies, and lets no cache keep the array", async () => {
  const { post, products } = await startBatching({ headers: { response: [{ forward: "*" }] } });
  let count = 0;
  products.intercept = async ({ response, answer }) =>
    sendJson(response, await answer(), 200, {
      "set-cookie": `c${count++}=1`,
      "cache-control": "max-age=60",
    });
  const { headers } = await post([NAME, NAME]);
  expect(headers.getSetCookie().sort()).toEqual(["c0=1", "c1=1"]);
  expect(headers.get("cache-control")).toBe("no-store");
});

it("keeps the text of each entry's numbers", async () => {
  const sdl = "scalar Decimal type Query { pay(sum: Decimal): Boolean }";
  const { post, subgraphs } = await startGraph({ till: { sdl } }, { batching: true });
  const entry = (sum: string) =>
    `{"query":"query ($sum: Decimal) { pay(sum: $sum) }","variables":{"sum":${sum}}}`;
  await post(`[${entry("10.50")},${entry("9007199254740993")}]`);
  const sums = subgraphs.till.requests.map(({ body }) => /"sum":([\d.]+)/.exec(body)?.[1]);
  expect(sums.sort()).toEqual(["10.50", "9007199254740993"]);
});
