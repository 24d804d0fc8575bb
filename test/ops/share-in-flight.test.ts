import { expect, test } from "vitest";
import { startGraph } from "../support/graph.js";
import { countsOf, eventually, hold, scrape, shop, withCounts } from "./shop.js";

async function start(share_in_flight: boolean | string[] = ["stock"]) {
  const graph = await startGraph(shop().definitions, {
    share_in_flight,
    admin: { port: 0 },
    metrics: true,
    headers: { request: [{ forward: "x-user" }], response: [{ forward: "set-cookie" }] },
  });
  const untilMetric = (name: string, labels: Record<string, string>, value: number) =>
    eventually(async () => expect((await scrape(graph.adminUrl))(name, labels)).toBe(value));
  const waiting = (count: number) =>
    untilMetric("sennit_cache_lookups_total", { cache: "in_flight", subgraph: "stock" }, count);
  /** Starts a query, and gives a function that drops its connection. */
  const askAndLeave = (query: string) => {
    const controller = new AbortController();
    const headers = { "content-type": "application/json" };
    const request = { method: "POST", headers, body: JSON.stringify({ query }) };
    fetch(graph.url, { ...request, signal: controller.signal }).catch(() => {});
    return () => controller.abort();
  };
  return { ...graph, stock: graph.subgraphs.stock, untilMetric, waiting, askAndLeave };
}

test("nothing is shared unless the config says so", async () => {
  const { query, stock } = await start(false);
  const held = hold(stock);
  const answers = [query(countsOf(1)), query(countsOf(1))];
  await eventually(() => expect(held.ready).toBe(2));
  held.release();
  await Promise.all(answers);
});

test("identical queries share one request, and only while it is on its way", async () => {
  const { query, stock, subgraphs, waiting } = await start();
  const held = hold(stock);
  const answers = [1, 2, 3].map(() => query(countsOf(1)));
  await waiting(3);
  held.release();
  expect(await Promise.all(answers)).toEqual([1, 2, 3].map(() => withCounts(10)));
  expect([subgraphs.catalog.requests.length, stock.requests.length]).toEqual([3, 1]);
  await query(countsOf(1));
  expect(stock.requests).toHaveLength(2);
});

test("equal operations that differ in variables or forwarded headers never share", async () => {
  const { query, stock } = await start(true);
  const held = hold(stock);
  const text = "query ($t: Int) { products(ids: [1]) { count(times: $t) buyer } }";
  const answers = [
    query(text, { t: 1 }, { "x-user": "ann" }),
    query(text, { t: 2 }, { "x-user": "ann" }),
    query(text, { t: 1 }, { "x-user": "bob" }),
    query(text, { t: 1 }),
  ];
  await eventually(() => expect(held.ready).toBe(4));
  held.release();
  expect((await Promise.all(answers)).map(({ data }) => data.products[0])).toEqual([
    { count: 10, buyer: "ann" },
    { count: 20, buyer: "ann" },
    { count: 10, buyer: "bob" },
    { count: 10, buyer: null },
  ]);
});

test("identical mutations each run, and so do the fetches after them", async () => {
  const { query, stock, subgraphs } = await start(true);
  const held = [hold(subgraphs.catalog), hold(stock)];
  const answers = [1, 2].map(() => query("mutation { restock(id: 1, count: 5) { count } }"));
  for (const each of held) {
    await eventually(() => expect(each.ready).toBe(2));
    each.release();
  }
  await Promise.all(answers);
});

test("a query after a mutation does not join a request from before it", async () => {
  const { query, stock } = await start();
  const held = hold(stock);
  const before = query(countsOf(1));
  await eventually(() => expect(held.ready).toBe(1));
  await query("mutation { restock(id: 1, count: 5) { id } }");
  const after = query(countsOf(1));
  await eventually(() => expect(held.ready).toBe(2));
  held.release();
  expect([await before, await after]).toEqual([withCounts(10), withCounts(5)]);
});

test("the client that started a request may leave without cancelling it", async () => {
  const { query, stock, waiting, untilMetric, askAndLeave } = await start();
  const held = hold(stock);
  const leave = askAndLeave(countsOf(1));
  await waiting(1);
  const stays = query(countsOf(1));
  await waiting(2);
  leave();
  await untilMetric("sennit_operations_total", { outcome: "cancelled" }, 1);
  held.release();
  expect(await stays).toEqual(withCounts(10));
  expect([stock.requests.length, held.abandoned]).toEqual([1, 0]);
});

test("the request is cancelled when its last client leaves", async () => {
  const { query, stock, waiting, askAndLeave } = await start();
  const held = hold(stock);
  const leaves = [askAndLeave(countsOf(1)), askAndLeave(countsOf(1))];
  await waiting(2);
  await eventually(() => expect(held.ready).toBe(1));
  for (const leave of leaves) leave();
  await eventually(() => expect(held.abandoned).toBe(1));
  held.release();
  expect(await query(countsOf(1))).toEqual(withCounts(10));
});

test("a cookie goes to one client only", async () => {
  const { post, stock, waiting } = await start();
  let sessions = 0;
  const held = hold(stock, () => ({ "set-cookie": `session=${++sessions}` }));
  const responses = [post({ query: countsOf(1) }), post({ query: countsOf(1) })];
  await waiting(2);
  held.release();
  const cookies = (await Promise.all(responses)).map(({ headers }) => headers.get("set-cookie"));
  expect(cookies.sort()).toEqual(["session=1", "session=2"]);
});

test.each([{ "cache-control": "private" }, { vary: "*" }])("%j is not shared", async (headers) => {
  const { query, stock, waiting } = await start();
  const held = hold(stock, () => headers);
  const answers = [query(countsOf(1)), query(countsOf(1))];
  await waiting(2);
  held.release();
  await Promise.all(answers);
  expect(stock.requests).toHaveLength(2);
});

test("a failure reaches every client, and the next query starts afresh", async () => {
  const { query, stock, waiting } = await start();
  const held = hold(stock);
  const answers = [query(countsOf(1)), query(countsOf(1))];
  await waiting(2);
  await stock.stop();
  for (const { errors } of await Promise.all(answers)) {
    expect(errors[0].extensions.code).toBe("SUBGRAPH_UNAVAILABLE");
  }
  held.release();
  await stock.start();
  expect(await query(countsOf(1))).toEqual(withCounts(10));
});

test("a misspelt subgraph stops the start", async () => {
  await expect(start(["stok"])).rejects.toThrow('Did you mean "stock"?');
});
