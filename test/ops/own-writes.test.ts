import { describe, expect, test } from "vitest";
import { invalidate } from "../../subgraph-kit/index.js";
import { startGraph } from "../support/graph.js";
import { add, counters, having, read } from "./counters.js";
import { answerWith, countsOf, shop, withCounts } from "./shop.js";

const READS = [
  read(1),
  read(2),
  "{ all { value } }",
  "{ total }",
  "{ report(id: 1) }",
  "{ report(id: 2) }",
  "{ motto }",
];
const EVERYTHING = ["1", "2", "all", "total", "report 1", "report 2", "motto"];

describe.each([false, true])("with local: %s", (isLocal) => {
  test("a mutation drops what it names and what holds that, and nothing else", async () => {
    const { gateway, state } = await counters({ isLocal });
    const { query, post, logs } = await gateway({ headers: { response: [{ forward: "*" }] } });
    const refetched = async () => {
      for (const text of READS) await query(text);
      return state.reads.splice(0);
    };
    expect(await refetched()).toEqual(EVERYTHING);
    let value = 0;
    for (const [names, expected] of [
      [undefined, ["1", "all", "total", "report 1"]],
      [{ tag: "motto" }, ["motto"]],
      [{ tag: "counter-2" }, ["2", "report 2"]],
      [{ type: "Counter" }, ["1", "2", "all", "total"]],
      [{ type: "Counter", key: { di: 1 } }, ["1", "2", "all", "total"]],
      [{ type: "Countr" }, EVERYTHING],
    ]) {
      const response = await post({ query: add(names) });
      expect(await response.json()).toEqual({ data: { add: ++value } });
      expect([names, await refetched()]).toEqual([names, expected]);
    }
    expect(logs.filter(({ reason }) => /no type "Countr".*Counter/.test(reason))).toHaveLength(1);

    state.refuses = true;
    expect((await query(add())).errors[0].message).toBe("Too late");
    expect(await refetched()).toEqual(EVERYTHING);
  });

  test("a read that left before a write is neither joined nor stored", async () => {
    const { gateway, slowly } = await counters({ isLocal });
    const { query } = await gateway();
    const entity = await slowly(() => query(read(1)));
    const root = await slowly(() => query("{ total }"));
    await query(add());
    const both = async () => [await query(read(1)), await query("{ total }")];
    expect(await both()).toEqual([having(1), { data: { total: 1 } }]);
    expect([await entity.finish(), await root.finish()]).toEqual([
      having(0),
      { data: { total: 0 } },
    ]);
    expect(await both()).toEqual([having(1), { data: { total: 1 } }]);
  });
});

test("invalidate() refuses what is not a name, also where no gateway asks", () => {
  const wrong: any[] = [[{ type: "A" }], [{}, { key: {} }], [{}, { type: "A", id: 1 }], [{}, "A"]];
  for (const [context, ...names] of wrong) {
    expect(() => invalidate(context, ...names)).toThrow("takes the resolver's context");
  }
  expect(invalidate({}, { type: "A" }, { tag: "a" })).toBeUndefined();
});

describe("another kind of subgraph", () => {
  const RESTOCK = "mutation { restock(id: 1, count: 5) { id } }";
  async function start() {
    const graph = await startGraph(shop().definitions, {
      entity_cache: {
        subgraphs: { stock: { ttl: "1h" }, catalog: { ttl: "1h", root_fields: true } },
      },
    });
    await graph.query(countsOf(1));
    return { ...graph, ...graph.subgraphs };
  }

  test("names changes in Apollo's form, which are dropped from other subgraphs too", async () => {
    const { query, catalog } = await start();
    await query(RESTOCK);
    expect(await query(countsOf(1))).toEqual(withCounts(10));
    const invalidation = [{ kind: "entity", subgraph: "stock", type: "Product", key: { id: "1" } }];
    answerWith(catalog, {}, (text) =>
      JSON.stringify({ ...JSON.parse(text), extensions: { invalidation } }),
    );
    expect(await query(RESTOCK)).toEqual({ data: { restock: { id: "1" } } });
    expect(await query(countsOf(1))).toEqual(withCounts(5));
  });

  test("loses its entries with a mutation's response, but not if it was never reached", async () => {
    const { query, catalog } = await start();
    for (const status of [undefined, 502, 504]) {
      catalog.intercept = ({ response }) =>
        status ? response.writeHead(status).end() : response.destroy();
      await query(RESTOCK);
      catalog.intercept = undefined;
      await query(countsOf(1));
    }
    expect(catalog.requests.filter((it) => it.query.includes("products"))).toHaveLength(4);

    await catalog.stop();
    // This one finds that the connection is gone.
    await query(countsOf(2));
    expect((await query(RESTOCK)).errors).toHaveLength(1);
    expect(await query(countsOf(1))).toEqual(withCounts(10));
  });
});
