import { describe, expect, test } from "vitest";
import { startGateway, startGraph, startSubgraphs } from "../support/graph.js";
import { answerWith, eventually, hold, invalidate } from "./shop.js";

const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.12",
  import: ["@key", "@shareable", "@cacheTag"])`;

const GRAPH = {
  catalog: {
    sdl: `${LINK}
      type Query {
        books(ids: [ID!]!): [Book]
        shelf(name: String = "front", at: Place): [Book]
          @cacheTag(format: "shelves") @cacheTag(format: "shelf-{$args.name}-{ $args.at.floor }")
        motto: String @cacheTag(format: "motto")
        listed(ids: [ID]): Int @cacheTag(format: "listed-{$args.ids}")
      }
      input Place { floor: Int = 1 }
      type Book @key(fields: "id") { id: ID! }`,
    resolvers: {
      Query: {
        books: (_: unknown, { ids }: any) => ids.map((id: string) => ({ id })),
        shelf: () => [{ id: "1" }],
        motto: (_: unknown, __: unknown, { headers }: any) => `Read, ${headers["x-user"]}`,
        listed: () => 1,
      },
    },
  },
  stock: {
    sdl: `${LINK}
      type Book @key(fields: "id") @cacheTag(format: "book-{$key.id}") @cacheTag(format: "stock") {
        id: ID! count: Int price: Int
      }`,
    resolvers: { Book: { count: ({ id }: any) => Number(id), price: () => 5 } },
  },
};

async function start(catalog: object = {}) {
  const graph = await startGraph(GRAPH, {
    admin: { port: 0 },
    headers: { request: [{ forward: "x-user" }], response: [{ forward: "cache-control" }] },
    entity_cache: { subgraphs: { catalog: { ttl: "1h", ...catalog }, stock: { ttl: "1h" } } },
  });
  const removed = async (body: unknown) => (await invalidate(graph.adminUrl, body)).removed;
  return { ...graph, ...graph.subgraphs, removed };
}

const withExtensions = (extensions: object) => (text: string) =>
  JSON.stringify({ ...JSON.parse(text), extensions });

const COUNTS = "{ books(ids: [1, 2, 3]) { count } }";

test("a supergraph with @cacheTag is served with caching off", async () => {
  const { query, subgraphs } = await startGraph(GRAPH);
  for (const _ of [1, 2]) {
    expect(await query("{ shelf { count } }")).toEqual({ data: { shelf: [{ count: 1 }] } });
  }
  expect(subgraphs.catalog.requests).toHaveLength(2);
});

describe("root fields", () => {
  test.each([
    [undefined, [1, 2, 2]],
    [true, [1, 1, 1]],
    [false, [2, 2, 2]],
    [{ books: null }, [2, 1, 2]],
    [{ books: { ttl: "0s" }, motto: null }, [1, 2, 2]],
  ])("with root_fields: %j, two queries make %j requests", async (root_fields, expected) => {
    const { query, catalog } = await start({ root_fields });
    const counts = [];
    for (const fields of ["motto", "books(ids: [1]) { id }", "motto books(ids: [1]) { id }"]) {
      expect(await query(`query A { ${fields} }`)).toEqual(await query(`query B { ${fields} }`));
      counts.push(catalog.requests.splice(0).length);
    }
    expect(counts).toEqual(expected);
  });

  test("are kept apart by variables and headers, and keep their age", async () => {
    const { query, post, catalog } = await start({ root_fields: true });
    answerWith(catalog, { "cache-control": "max-age=600" });
    for (const name of ["ann", "bob", "ann"]) {
      const response = await post({ query: "{ motto }" }, { "x-user": name });
      expect(await response.json()).toEqual({ data: { motto: `Read, ${name}` } });
      expect(response.headers.get("cache-control")).toMatch(/max-age=(600|59\d)/);
    }
    for (const id of ["1", "2", "1"]) {
      const { data } = await query("query ($id: ID!) { books(ids: [$id]) { id } }", { id });
      expect(data.books).toEqual([{ id }]);
    }
    expect(catalog.requests).toHaveLength(4);
  });

  test.each([
    ["an error", {}, (text: string) => text.replace("{", '{"errors":[{"message":"Oh"}],')],
    ["no field", {}, () => '{"data":{}}'],
    ["no-store", { "cache-control": "no-store" }, undefined],
    ["private", { "cache-control": "private, max-age=60" }, undefined],
  ])("are not stored from a response with %s", async (_what, headers, change) => {
    const { query, catalog } = await start();
    answerWith(catalog, headers, change);
    for (const _ of [1, 2]) await query("{ motto }");
    expect(catalog.requests).toHaveLength(2);
  });

  test("are not stored if a tag cannot be made", async () => {
    const { query, catalog } = await start();
    for (const _ of [1, 2]) await query("{ listed(ids: [1]) }");
    expect(catalog.requests).toHaveLength(2);
  });

  test("that the subgraph lacks are refused at start", async () => {
    const { supergraph } = await startSubgraphs(GRAPH);
    const entity_cache = { subgraphs: { catalog: { root_fields: { boks: null } } } };
    await expect(startGateway(supergraph, { entity_cache })).rejects.toThrow(
      /"catalog" has no root field "boks".*books/,
    );
  });

  test("are not stored if their tag was invalidated while they were on their way", async () => {
    const { query, catalog, removed } = await start();
    const held = hold(catalog);
    const early = query("{ motto }");
    await eventually(() => expect(held.ready).toBe(1));
    await removed({ tag: "motto" });
    held.release();
    await early;
    await query("{ motto }");
    expect(catalog.requests).toHaveLength(2);
  });
});

describe("tags", () => {
  test("come from arguments: literals, variables, defaults and absent ones", async () => {
    const { query, removed } = await start();
    for (const [text, variables, tag] of [
      ['{ shelf(name: "a b", at: { floor: 2 }) { id } }', {}, "shelf-a b-2"],
      ["query ($at: Place) { x: shelf(at: $at) { id } }", { at: {} }, "shelf-front-1"],
      ['query ($n: String = "d") { shelf(name: $n) { id } }', {}, "shelf-d-"],
      ["{ ... on Query { shelf(name: null) { id } } }", {}, "shelf--"],
    ] as const) {
      await query(text, variables);
      expect([await removed({ tag: "shelf-other-1" }), await removed({ tag })]).toEqual([0, 1]);
    }
  });

  test("come from extensions, which no client sees", async () => {
    const { query, catalog, stock, removed } = await start();
    await query("{ books(ids: [1]) { count } }");
    answerWith(catalog, {}, withExtensions({ apolloCacheTags: ["home"] }));
    // Only books 2 and 3 are asked for.
    answerWith(stock, {}, withExtensions({ apolloEntityCacheTags: [["two"], ["three", 7]] }));
    expect(await query("{ motto }")).not.toHaveProperty("extensions");
    expect(await query(COUNTS)).not.toHaveProperty("extensions");
    expect([await removed({ tag: "home" }), await removed({ tag: "three" })]).toEqual([1, 1]);
    await query(COUNTS);
    expect(stock.requests.at(-1)?.variables.representations).toMatchObject([{ id: "3" }]);
  });

  test.each([
    [[["a"], ["b"]], 2],
    [[["a"]], 0],
  ])("%j for two lists reach %i stored entities", async (apolloEntityCacheTags, count) => {
    const { query, stock, removed } = await start();
    answerWith(stock, {}, withExtensions({ apolloEntityCacheTags }));
    await query("{ a: books(ids: [1]) { count } b: books(ids: [2]) { price } }");
    expect([await removed({ tag: "a" }), await removed({})]).toEqual([count, 0]);
  });
});

describe("the invalidation route", () => {
  test("takes our bodies and Apollo's", async () => {
    const bodies = [
      [{ tag: "book-2" }, 1],
      [{ tag: "stock" }, 3],
      [{ tag: "stock", subgraph: "catalog" }, 0],
      [{ type: "Query" }, 2],
      [{ type: "Book", key: { id: 2 } }, 2],
      [[{ kind: "subgraph", subgraph: "catalog" }], 2],
      [[{ kind: "type", subgraph: "stock", type: "Book" }], 3],
      [[{ kind: "entity", subgraph: "stock", type: "Book", key: { id: "1" } }], 1],
      [[{ kind: "cache_tag", subgraphs: ["catalog", "stock"], cache_tag: "shelves" }], 1],
      [[{ kind: "cache_tag", subgraphs: ["catalog"], cache_tag: "book-1" }], 0],
    ] as const;
    const { query, adminUrl } = await start();
    for (const [body, count] of bodies) {
      for (const text of [COUNTS, "{ motto }", "{ shelf { id } }"]) await query(text);
      const answer = { status: 200, removed: count, ...(Array.isArray(body) && { count }) };
      expect([body, await invalidate(adminUrl, body)]).toEqual([body, answer]);
    }
  });

  test("says what is wrong with a body", async () => {
    const { adminUrl } = await start();
    for (const [body, message] of [
      [{ tag: "a", type: "Book" }, "does not go with"],
      [{ kind: "tag" }, "cache_tag"],
      [{ kind: "cache_tag", cache_tag: "a" }, "subgraphs"],
      [{ kind: "subgraph", subgraph: "stok" }, 'no subgraph "stok"'],
    ] as const) {
      const { status, errors } = await invalidate(adminUrl, body);
      expect([status, errors[0].message]).toEqual([400, expect.stringContaining(message)]);
    }
  });
});
