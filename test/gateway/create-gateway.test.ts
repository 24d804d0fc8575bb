import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";
import { createGateway } from "../../gateway/index.js";
import { folderWith } from "../support/folder.js";
import { clientOf, startGateway } from "../support/graph.js";
import { hold, PRICED, PRICES, sendJson, startShop, startShopSubgraphs, until } from "./shop.js";

it("serves through its handler in another server", async () => {
  const { supergraph } = await startShopSubgraphs();
  const file = pathToFileURL(join(folderWith({ "s.graphql": supergraph }), "s.graphql"));
  const gateway = await createGateway({ supergraph: file });
  const server = createServer(gateway.handler).on("upgrade", gateway.upgrade);
  onTestFinished(() => gateway.close().then(() => void server.close()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { query } = clientOf(`http://127.0.0.1:${(server.address() as any).port}/graphql`);
  expect(await query(PRICES)).toEqual(PRICED);
});

it("keeps every Set-Cookie line, and its bytes, beside the headers of middleware", async () => {
  const { supergraph, prices } = await startShopSubgraphs();
  const cookies = ["a=1", "b=caf\xe9"];
  prices.intercept = async ({ response, answer }) =>
    sendJson(response, Buffer.from(await answer()), 200, { "set-cookie": cookies });
  const config = { headers: { response: [{ forward: "set-cookie" }] } };
  const gateway = await createGateway({ supergraph, config });
  const server = createServer((request, response) =>
    gateway.handler(request, response.setHeader("set-cookie", "own=1")),
  );
  onTestFinished(() => gateway.close().then(() => void server.close()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { post } = clientOf(`http://127.0.0.1:${(server.address() as any).port}/graphql`);
  const { headers } = await post({ query: PRICES });
  expect(headers.getSetCookie()).toEqual(["own=1", ...cookies]);
});

it("serves at the path that the config gives", async () => {
  const { url, query } = await startShop({ path: "/" });
  expect(new URL(url).pathname).toBe("/");
  expect(await query(PRICES)).toEqual(PRICED);
});

it("reads files in UTF-16 with CRLF", async () => {
  const { supergraph, prices } = await startShopSubgraphs();
  const windows = (text: string) =>
    Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  const folder = folderWith({
    "süper graph": windows(supergraph),
    "gateway.yaml": windows("# Café\nheaders:\n  request:\n    - set: x-a\n      value: b\n"),
  });
  const { query } = await startGateway(join(folder, "süper graph"), join(folder, "gateway.yaml"));
  expect(await query(PRICES)).toEqual(PRICED);
  expect(prices.requests[0]?.headers["x-a"]).toBe("b");
});

it("hides the schema and its suggestions when introspection is off", async () => {
  const open = await startShop();
  const shut = await startShop({ introspection: false });
  for (const operation of [
    "{ __schema { types { name } } }",
    '{ __type(name: "Product") { name } }',
  ]) {
    expect(JSON.stringify(await open.query(operation))).toContain("Product");
    expect(await shut.query(operation)).not.toHaveProperty("data");
  }
  expect(JSON.stringify(await open.query("{ curency }"))).toContain("currency");
  expect(JSON.stringify(await shut.query("{ curency }"))).not.toContain("currency");
  expect(await shut.query("{ __typename }")).toEqual({ data: { __typename: "Query" } });
});

it.each([
  [
    "subgraphs:\n  price:\n    retries: 1",
    ':2:3: The supergraph has no subgraph "price". Did you mean "prices"?',
  ],
  [
    "subgraphs:\n  prices:\n    url: prices:4001",
    ':3:10: "subgraphs.prices.url" is not valid: expected a URL',
  ],
  [
    "subgraph_defaults:\n  timeout: 0s",
    ':2:12: "subgraph_defaults.timeout" is not valid: expected more than 0',
  ],
  ["subgraph_defaults:\n  circuit_breaker: true", "expected false, or a block"],
  ["headers:\n  request:\n    - forward: Host", "the gateway writes hop-by-hop"],
  ["headers:\n  request:\n    - foward: a", 'has no key "foward". Did you mean "forward"?'],
  ["headers:\n  request:\n    - set: a", '"headers.request[0].value" is missing.'],
  ["headers:\n  request:\n    - authorization", "expected forward, remove, rename"],
  ['headers:\n  request:\n    - { set: a, value: "b\\nc: d" }', "expected one line"],
  ["headers:\n  response:\n    - { set: a, claim: sub }", 'has no key "claim"'],
])("explains the fault in %j", async (yaml, message) => {
  const { supergraph } = await startShopSubgraphs();
  const config = join(folderWith({ "gateway.yaml": yaml }), "gateway.yaml");
  await expect(createGateway({ supergraph, config })).rejects.toThrow(message);
});

describe("closing", () => {
  it("turns /ready off, and still takes requests during the delay", async () => {
    const { url, gateway, query, prices } = await startShop({ shutdown: { delay: "1s" } });
    const status = async (path: string) => (await fetch(new URL(path, url))).status;
    expect(await status("/ready")).toBe(200);
    const gate = hold(prices);
    const closed = gateway.close();
    const late = query(PRICES);
    expect(await Promise.all([status("/ready"), status("/health")])).toEqual([503, 200]);
    await until(() =>
      status("/health").then(
        () => false,
        () => true,
      ),
    );
    gate.release();
    expect(await late).toEqual(PRICED);
    await closed;
  });

  it("closes each connection with its answer from then on, also one that was under way", async () => {
    const { url, gateway, post, prices } = await startShop({ shutdown: { delay: "1s" } });
    const connection = async (response: Promise<Response>) =>
      (await response).headers.get("connection");
    expect(await connection(post({ query: PRICES }))).toBe("keep-alive");
    const gate = hold(prices);
    const underWay = post({ query: PRICES });
    await until(() => prices.requests.length === 2);
    void gateway.close();
    const later = [post({ query: "{" }), fetch(new URL("/health", url)), fetch(new URL("/", url))];
    gate.release();
    expect(await Promise.all([underWay, ...later].map(connection))).toEqual(Array(4).fill("close"));
  });

  it("gives up on a request after the timeout", async () => {
    const { gateway, query, prices } = await startShop({ shutdown: { timeout: "50ms" } });
    const gate = hold(prices);
    const stuck = query("mutation { reprice }").catch(() => "cut off");
    await until(() => prices.requests.length === 1);
    await gateway.close();
    expect(await stuck).toBe("cut off");
    await until(() => gate.dropped === 1);
  });
});
