import { describe, expect, test } from "vitest";
import { startGateway, startGraph, startSubgraphs } from "../support/graph.js";
import {
  answerWith,
  countsOf,
  eventsOf,
  eventually,
  hold,
  idsAsked,
  invalidate,
  shop,
  withCounts,
} from "./shop.js";

async function start(stock: object = { ttl: "1h" }) {
  const { counts, definitions } = shop();
  const graph = await startGraph(definitions, {
    admin: { port: 0 },
    headers: { request: [{ forward: "x-user" }], response: [{ forward: "cache-control" }] },
    entity_cache: { subgraphs: { stock } },
  });
  return { ...graph, counts, stock: graph.subgraphs.stock };
}

test("nothing is cached unless the config says so", async () => {
  const { query, subgraphs } = await startGraph(shop().definitions);
  answerWith(subgraphs.stock, { "cache-control": "max-age=600" });
  await query(countsOf(1));
  await query(countsOf(1));
  expect(idsAsked(subgraphs.stock)).toEqual([["1"], ["1"]]);
});

test("fetches only the missing representations, and keeps the order", async () => {
  const { query, stock } = await start();
  expect(await query(countsOf(2, 4))).toEqual(withCounts(20, 40));
  expect(await query(countsOf(1, 2, 3, 4, 1))).toEqual(withCounts(10, 20, 30, 40, 10));
  expect(await query(countsOf(4, 3))).toEqual(withCounts(40, 30));
  expect(idsAsked(stock)).toEqual([
    ["2", "4"],
    ["1", "3"],
  ]);
});

test("serves one list of a request from the cache and fetches the other", async () => {
  const { query, stock } = await start();
  const text = `query ($a: [ID!]!, $b: [ID!]!) {
    a: products(ids: $a) { count } b: products(ids: $b) { freight } }`;
  await query(text, { a: [1], b: [1] });
  expect(await query(text, { a: [1], b: [1, 2] })).toEqual({
    data: { a: [{ count: 10 }], b: [{ freight: 6 }, { freight: 6 }] },
  });
  expect(idsAsked(stock)).toEqual([["1", "1"], ["2"]]);
});

test("keeps selections, arguments, variables and their defaults apart", async () => {
  const { query } = await start();
  const count = async (head: string, field: string, variables?: object) =>
    (await query(`${head} { products(ids: [1]) { n: ${field} } }`, variables)).data.products[0].n;
  expect(await count("", "count")).toBe(10);
  expect(await count("", "freight")).toBe(6);
  expect(await count("", "count(times: 2)")).toBe(20);
  expect(await count("query ($t: Int)", "count(times: $t)", { t: 3 })).toBe(30);
  expect(await count("query ($t: Int)", "count(times: $t)", { t: 4 })).toBe(40);
  expect(await count("query ($t: Int)", "count(times: $t)")).toBe(10);
  expect(await count("query ($t: Int = 5)", "count(times: $t)")).toBe(50);
  expect(await count("query ($t: Int = 6)", "count(times: $t)")).toBe(60);
});

const MARKETS = {
  markets: {
    sdl: `
      type Query { markets(currencies: [String!]!): [Market] }
      type Market @key(fields: "currency") @context(name: "market") { currency: String! top: Item }
      type Item @key(fields: "id") {
        id: ID!
        price(currency: String @fromContext(field: "$market { currency }")): String
      }`,
    resolvers: {
      Query: {
        markets: (_: unknown, { currencies }: any) =>
          currencies.map((currency: string) => ({ currency, top: { id: "pen" } })),
      },
      Item: { price: (_: unknown, { currency }: any) => `5 ${currency}` },
    },
  },
  notes: {
    sdl: `type Item @key(fields: "id") { id: ID! note(a: String, b: String): String }`,
    resolvers: { Item: { note: (_: unknown, { a, b }: any) => `${a} ${b}` } },
  },
};
const CACHED_MARKETS = {
  entity_cache: { subgraphs: { markets: { ttl: "1h" }, notes: { ttl: "1h" } } },
};

test("keeps an entity once for each context value, whichever list it came in", async () => {
  const { query, subgraphs } = await startGraph(MARKETS, CACHED_MARKETS);
  for (const currencies of [
    ["EUR", "USD"],
    ["USD", "EUR", "USD"],
    ["USD", "JPY", "EUR"],
  ]) {
    const text =
      "query ($currencies: [String!]!) { markets(currencies: $currencies) { top { price } } }";
    const markets = currencies.map((currency) => ({ top: { price: `5 ${currency}` } }));
    expect(await query(text, { currencies })).toEqual({ data: { markets } });
  }
  const pens = idsAsked(subgraphs.markets).map((ids) => ids.filter((id) => id === "pen").length);
  expect(pens.filter(Boolean)).toEqual([2, 1]);
});

test("takes no string for a variable, and no variable for part of a string", async () => {
  const { query } = await startGraph(MARKETS, CACHED_MARKETS);
  for (const a of ["$x", "$y", '"', "\\"]) {
    for (const [name, value] of [
      ["x", "1"],
      ["y", "1"],
      ["x", "2"],
    ] as const) {
      const { data } = await query(
        `query ($${name}: String) {
          markets(currencies: ["EUR"]) { top { note(a: ${JSON.stringify(a)}, b: $${name}) } } }`,
        { [name]: value },
      );
      expect(data.markets).toEqual([{ top: { note: `${a} ${value}` } }]);
    }
  }
});

test("is never shared across differing forwarded headers", async () => {
  const { query, stock } = await start();
  const buyer = async (headers: Record<string, string>) =>
    (await query("{ products(ids: [1]) { buyer } }", {}, headers)).data.products[0].buyer;
  expect(await buyer({ "x-user": "ann" })).toBe("ann");
  expect(await buyer({ "x-user": "bob" })).toBe("bob");
  expect(await buyer({})).toBe(null);
  expect(await buyer({ "x-user": "ann", "x-not-forwarded": "1" })).toBe("ann");
  expect(stock.requests).toHaveLength(3);
});

test("keeps every digit of a number", async () => {
  const { post, stock } = await start();
  answerWith(stock, {}, (text) => text.replaceAll('"SERIAL"', "9007199254740993"));
  for (const ids of [[1], [1, 2], [1, 2]]) {
    const text = await (await post({ query: `{ products(ids: [${ids}]) { serial } }` })).text();
    expect(text.match(/:9007199254740993\}/g)).toHaveLength(ids.length);
  }
  expect(idsAsked(stock)).toEqual([["1"], ["2"]]);
});

test("caches only the listed types", async () => {
  const { query, stock } = await start({ types: { Shelf: { ttl: "1h" } } });
  const text = "{ products(ids: [1]) { count } shelf(id: 7, row: 2) { label } }";
  answerWith(stock, { "cache-control": "max-age=600" });
  expect(await query(text)).toEqual(await query(text));
  expect(idsAsked(stock).map((ids) => ids.sort())).toEqual([["1", "Shelf"], ["1"]]);
});

test("a mutation's result and a subscription's events are always fetched", async () => {
  const { query, post, stock } = await start();
  await query(countsOf(1));
  expect(await query("mutation { restock(id: 1, count: 5) { count } }")).toEqual({
    data: { restock: { count: 5 } },
  });
  const stream = { accept: "text/event-stream" };
  const events = await eventsOf(
    await post({ query: "subscription { featured { count } }" }, stream),
  );
  expect(events.map(({ data }) => data.featured.count)).toEqual([5, 5]);
  expect(stock.requests).toHaveLength(4);
});

describe("errors", () => {
  test("stay on their own entity, which is not stored; nor is a null", async () => {
    const { query, stock } = await start();
    await query(countsOf(1, 2));
    for (let round = 0; round < 2; round++) {
      const { data, errors } = await query(countsOf(1, 2, "bad", 3, "gone"));
      expect(data.products.slice(0, 4)).toEqual(withCounts(10, 20, null, 30).data.products);
      expect(errors).toMatchObject([{ message: "No count", path: ["products", 2, "count"] }]);
    }
    expect(idsAsked(stock).slice(1)).toEqual([
      ["bad", "3", "gone"],
      ["bad", "gone"],
    ]);
  });

  test("that belong to no entity keep the whole response out", async () => {
    const { query, stock } = await start();
    answerWith(stock, {}, (text) => text.replace("{", '{"errors":[{"message":"Degraded"}],'));
    await query(countsOf(1));
    expect((await query(countsOf(1))).errors).toMatchObject([{ message: "Degraded" }]);
    expect(stock.requests).toHaveLength(2);
  });

  test("a list that is too long for the missing entities lands on none", async () => {
    const { query, stock } = await start();
    await query(countsOf(1));
    answerWith(stock, {}, (text) => text.replace(/\[(.*)\]/, "[$1,$1]"));
    const { data, errors } = await query(countsOf(1, 2));
    expect(data).toEqual(withCounts(null, null).data);
    expect(errors).toHaveLength(2);
    stock.intercept = undefined;
    expect(await query(countsOf(1, 2))).toEqual(withCounts(10, 20));
  });

  test("a broken body is reported, and stored entities outlast the subgraph", async () => {
    const { query, stock } = await start();
    await query(countsOf(1));
    answerWith(stock, {}, () => "<html>");
    expect((await query(countsOf(1, 2))).errors[0].extensions.subgraph).toBe("stock");
    await stock.stop();
    expect(await query(countsOf(1))).toEqual(withCounts(10));
  });
});

describe("Cache-Control", () => {
  const hour = { ttl: "1h" };
  const byUser = { ttl: "1h", user_header: "X-User" };
  test.each([
    [{ "cache-control": "max-age=600" }, {}, true],
    [{}, {}, false],
    [{ "cache-control": "public" }, hour, true],
    [{ "cache-control": "No-Store, max-age=600" }, hour, false],
    [{ "cache-control": "no-cache" }, hour, false],
    [{ "cache-control": "max-age=0" }, hour, false],
    [{ "cache-control": "max-age=soon" }, hour, false],
    [{ "cache-control": "max-age=600, s-maxage=0" }, hour, false],
    [{ "cache-control": 'max-age=0, s-maxage="600"' }, {}, true],
    [{ "cache-control": "max-age=600", age: "600" }, hour, false],
    [{ "cache-control": "max-age=600", vary: "*" }, hour, false],
    [{ "set-cookie": "session=1" }, hour, false],
    [{ "cache-control": "public, max-age=600", "set-cookie": "a=1" }, byUser, false],
    [{ expires: "Thu, 01 Jan 1970 00:00:00 GMT" }, hour, false],
    [{ expires: "3600" }, hour, false],
    [{ expires: "Fri, 01 Jan 2100 00:00:00 GMT" }, {}, true],
    [{ pragma: "no-cache" }, hour, false],
    [{ "cache-control": "max-age=600", date: "Wed, 01 Jan 2020 00:00:00 GMT" }, hour, false],
    [{ "cache-control": 'no-cache="a, b", max-age=600' }, hour, false],
    [{ "cache-control": "private, max-age=600" }, hour, false],
    [{ "cache-control": "private, max-age=600" }, byUser, true],
    [{ "cache-control": "private" }, { ...byUser, user_header: "x-absent" }, false],
  ])("%j with %j is cached: %s", async (headers, config, cached) => {
    const { query, stock } = await start(config);
    answerWith(stock, headers);
    await query(countsOf(1), {}, { "x-user": "ann" });
    expect(await query(countsOf(1), {}, { "x-user": "ann" })).toEqual(withCounts(10));
    expect(stock.requests).toHaveLength(cached ? 1 : 2);
  });

  test("an entity expires", async () => {
    const { query, counts } = await start({ ttl: "1h", types: { Product: { ttl: "20ms" } } });
    await query(countsOf(1));
    counts[1] = 7;
    await eventually(async () => expect(await query(countsOf(1))).toEqual(withCounts(7)));
  });

  test("a forwarded header promises no more than the stored entities do", async () => {
    const { post, subgraphs, stock } = await start(byUser);
    answerWith(subgraphs.catalog, { "cache-control": "max-age=9000" });
    answerWith(stock, { "cache-control": "private, max-age=600" });
    await post({ query: countsOf(1) }, { "x-user": "ann" });
    answerWith(stock, { "cache-control": "max-age=9000" });
    for (const query of [countsOf(1), countsOf(1, 2)]) {
      const header = (await post({ query }, { "x-user": "ann" })).headers.get("cache-control");
      expect(header).toContain("private");
      expect(header).toMatch(/max-age=(5\d\d|600)\b/);
    }
  });
});

describe("invalidation", () => {
  const everything = `{ a: products(ids: [1, 2]) { count } b: products(ids: [1]) { freight }
    shelf(id: 7, row: 2) { label } }`;
  test.each([
    [{ type: "Product", key: { id: 1 } }, ["1", "1"]],
    [{ type: "Shelf", key: { row: 2, aisle: { id: "7" } } }, ["Shelf"]],
    [{ type: "Shelf", key: { row: 3, aisle: { id: "7" } } }, []],
    [{ subgraph: "stock", type: "Product" }, ["1", "1", "2"]],
    [
      [{ type: "Shelf" }, { type: "Product", key: { id: "2" } }],
      ["2", "Shelf"],
    ],
    [{}, ["1", "1", "2", "Shelf"]],
  ])("%j refetches %j", async (target, refetched) => {
    const { query, stock, adminUrl } = await start();
    const first = await query(everything);
    expect(await invalidate(adminUrl, target)).toEqual({ status: 200, removed: refetched.length });
    expect(await query(everything)).toEqual(first);
    expect(idsAsked(stock).slice(1).flat().sort()).toEqual(refetched);
  });

  test("keeps out a value that was on its way", async () => {
    const { query, stock, counts, adminUrl } = await start();
    const held = hold(stock);
    const early = query(countsOf(1));
    await eventually(() => expect(held.ready).toBe(1));
    counts[1] = 7;
    await invalidate(adminUrl, { type: "Product", key: { id: "1" } });
    held.release();
    expect(await early).toEqual(withCounts(10));
    expect(await query(countsOf(1))).toEqual(withCounts(7));
  });

  test("says what is wrong with a request", async () => {
    const { adminUrl } = await start();
    for (const [body, message] of [
      ["", "The body must be JSON"],
      [{ typ: "Product" }, 'Did you mean "type"?'],
      [{ type: "Prodct" }, 'Did you mean "Product"?'],
      [{ subgraph: "catalog" }, 'no cached subgraph "catalog"'],
      [{ key: { id: 1 } }, 'needs a "type"'],
      [{ type: "Shelf", key: { row: 2 } }, '"aisle { id } row"'],
    ] as const) {
      const { status, errors } = await invalidate(adminUrl, body);
      expect([status, errors[0].message]).toEqual([400, expect.stringContaining(message)]);
    }
  });
});

test("a new supergraph starts with an empty cache", async () => {
  const { query, stock, gateway, supergraph } = await start();
  await query(countsOf(1));
  await gateway.reload(`${supergraph}\nscalar Added`);
  await query(countsOf(1));
  expect(stock.requests).toHaveLength(2);
});

test("a misspelt subgraph or type stops the start", async () => {
  const { supergraph } = await startSubgraphs(shop().definitions);
  const startWith = (subgraphs: any) => startGateway(supergraph, { entity_cache: { subgraphs } });
  await expect(startWith({ stok: null })).rejects.toThrow('Did you mean "stock"?');
  await expect(startWith({ stock: { types: { Shelv: null } } })).rejects.toThrow('"Shelf"?');
});
