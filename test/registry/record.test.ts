import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema, parse } from "graphql";
import { describe, expect, it } from "vitest";
import { plannerFor } from "../../cli/check/planner-for.js";
import { runChecks } from "../../composition/check/run-checks.js";
import { MemoryLedger } from "../../gateway/policies/usage/record/memory-ledger.js";
import { UsageCounter } from "../../gateway/policies/usage/usage-counter.js";
import { projectWith, supergraphOf } from "../composition/project.js";
import { folderWith } from "../support/folder.js";
import { startGateway, startGraph } from "../support/graph.js";
import { CATALOG, CATALOG_SDL, from, usageAt, usersOf } from "./catalog.js";
import { testLedger } from "./ledger-suite.js";

const recording = (record: object | true = true) => ({ admin: { port: 0 }, usage: { record } });
const DAY = 86_400_000;

describe("the ledger in memory", () => testLedger(async (limits) => new MemoryLedger(limits)));

it("counts operations and fields by client, whatever their literals are", async () => {
  const { query, adminUrl } = await startGraph(CATALOG, recording());
  await query('query P { products(ids: ["1"]) { a: sku id } }', {}, from("ios", "4.2"));
  await query('query P { products(ids: ["2", "3"]) { id b: sku } }', {}, from("ios", "4.2"));
  await query("{ node { id } }", {}, { "graphql-client-name": "web" });
  await query("{ node { id } }");
  await query("{ node { nothing } }", {}, from("bad", "1"));

  const usage = await usageAt(adminUrl);
  expect(usage.operations.map((it: any) => it.document)).toEqual([
    'query P{products(ids:[""]){id _1:sku}}',
    "{node{id}}",
  ]);
  expect(usersOf(usage, "Product.sku")).toEqual({ "ios 4.2": 2 });
  expect(usersOf(usage, "Product.id")).toEqual({ "ios 4.2": 2, web: 1, "": 1 });
  expect(usersOf(usage, "Query.products(ids:)")).toEqual({ "ios 4.2": 2 });
  expect(usersOf(usage, "Product.name")).toEqual({});
});

it("counts an argument that is given through an interface for the types behind it", async () => {
  const sdl = CATALOG.catalog.sdl.replace("Node { id: ID!", "$& name(short: Boolean): String");
  const catalog = { ...CATALOG.catalog, sdl };
  const { query, adminUrl } = await startGraph({ catalog }, recording());
  await query("{ node { name(short: true) } }", {}, from("ios", "4.2"));
  expect(usersOf(await usageAt(adminUrl), "Product.name(short:)")).toEqual({ "ios 4.2": 1 });
});

it("holds a bounded amount for the operations that it has seen, and goes on counting them", () => {
  const schema = buildSchema("type Query { a: Int }");
  const reserves: any[] = [];
  const counted: string[] = [];
  const destination: any = {
    describe: ({ name }) => name.padEnd(1024 ** 2),
    count: (entry: string) => counted.push(entry.trim()),
  };
  const context: any = { memory: { addReserve: (reserve) => reserves.push(reserve) } };
  const counter = new UsageCounter([destination], context);
  const operations = Array.from({ length: 20 }, (_, n): any => {
    const text = `query Q${n} { a }`;
    const [definition] = parse(text).definitions;
    return { name: `Q${n}`, text, definition, fragments: new Map(), isKept: true };
  });
  const all = [...operations, operations[0]];
  for (const operation of all) {
    counter.count(operation, schema, {} as any);
    counter.catchUp();
  }
  expect(counted).toEqual(all.map(({ name }) => name));
  expect(Math.ceil(reserves[0].bytes() / 1024 ** 2)).toBe(16);
});

it("tells the operations of one document apart", async () => {
  const { post, adminUrl } = await startGraph(CATALOG, recording());
  for (const [id, operationName] of ["A", "B", "A"].entries()) {
    const query = `query A { product(id: ${id}) { sku } } query B { product(id: ${id}) { name } }`;
    await (await post({ query, operationName })).text();
  }
  const usage = await usageAt(adminUrl);
  expect(usersOf(usage, "Product.sku")).toEqual({ "": 2 });
  expect(usersOf(usage, "Product.name")).toEqual({ "": 1 });
});

it("counts no request that a policy refuses", async () => {
  const config = { ...recording(), cost: { max: 1 } };
  const { query, adminUrl } = await startGraph(CATALOG, config);
  expect((await query("{ a: node { id } b: node { id } }")).errors).toHaveLength(1);
  await query("{ node { id } }");
  expect((await usageAt(adminUrl)).operations).toMatchObject([{ document: "{node{id}}" }]);
});

it("loses no field's use when the record is full", async () => {
  const { query, adminUrl } = await startGraph(CATALOG, recording({ max_size: "8kB", days: 1 }));
  for (let n = 0; n < 40; n++)
    await query(`query Q${n} { products { id } }`, {}, from("bot", `${n}`));
  await query("{ products { weight } }", {}, from("ios", "4.2"));
  const usage = await usageAt(adminUrl);
  expect(usage.operations.length).toBeLessThan(20);
  expect(Object.values<any>(usersOf(usage, "Product.id")).reduce((a, b) => a + b)).toBe(40);
  expect(usersOf(usage, "Product.weight")).toEqual({ "(other)": 1 });
});

it("goes on from its file after a restart, and leaves any other file alone", async () => {
  const file = join(folderWith(), "data/usage.json");
  const { supergraph, gateway, query } = await startGraph(CATALOG, recording({ file }));
  await query("{ products { sku } }", {}, from("ios", "4.2"));
  await gateway.close();
  const again = await startGateway(supergraph, recording({ file }));
  await again.query("{ products { sku } }", {}, from("ios", "4.2"));
  expect(usersOf(await usageAt(again.adminUrl), "Product.sku")).toEqual({ "ios 4.2": 2 });
  await again.gateway.close();

  writeFileSync(file, '{ "name": "mine" }');
  await expect(startGateway(supergraph, recording({ file }))).rejects.toThrow("not a usage file");
  expect(readFileSync(file, "utf8")).toBe('{ "name": "mine" }');
  await expect(startGateway(supergraph, { usage: { record: true } })).rejects.toThrow("admin.port");
});

describe("check --usage", () => {
  async function check(after: Record<string, string>, ...usages: unknown[]) {
    const files = Object.fromEntries(usages.map((it, n) => [`${n}.json`, JSON.stringify(it)]));
    const before = supergraphOf({ catalog: CATALOG_SDL });
    const { folder, config } = projectWith(after, { ...files, "main.graphql": before });
    const usage = Object.keys(files).map((name) => join(folder, name));
    const findings = await runChecks(
      { config, against: join(folder, "main.graphql"), usage },
      { plannerFor },
    );
    return findings.map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
  }
  const without = (...fields: string[]) => ({
    catalog: CATALOG_SDL.replace(new RegExp(`^ *(${fields.join("|")})\\b.*$`, "gm"), ""),
  });
  const iso = (daysAgo: number) => new Date(Date.now() - daysAgo * DAY).toISOString();
  const count = (daysAgo: number, count: number) => ({
    day: iso(daysAgo).slice(0, 10),
    client: "ios",
    version: "4.2",
    count,
  });
  /** Version 1, written out, as users have stored it. */
  const stored = (counts: object[], unlisted: object[] = []) => ({
    format: "sennit-usage",
    version: 1,
    covered: [{ day: iso(0).slice(0, 10), from: iso(14.5), to: iso(0) }],
    operations: [
      {
        id: "a",
        name: "Shelf",
        document: "query Shelf{products{sku}}",
        coordinates: ["Product.sku", "Query.products"],
        counts,
      },
    ],
    unlisted,
  });

  it("says who uses what is removed, over several files, and passes what is unused", async () => {
    const weekday = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ")[
      new Date(iso(3)).getUTCDay()
    ];
    const unlisted = [{ coordinate: "Product.name", counts: [count(9, 1)] }];
    const lines = await check(
      without("sku", "weight", "name"),
      stored([count(3, 200)]),
      stored([count(1, 1000)], unlisted),
    );
    expect(lines.sort()).toEqual([
      expect.stringMatching(
        `^error .* Product.name is used by ios 4.2, once since ${iso(9).slice(0, 10)}.$`,
      ),
      expect.stringMatching(
        `^error .* Product.sku is used by ios 4.2, 1,200 times since ${weekday}.$`,
      ),
      expect.stringMatching("^info .* Product.weight is unused in the 14 days covered.$"),
    ]);
  });

  it("finds the live operations that would break or get a worse plan", async () => {
    const { query, adminUrl } = await startGraph(CATALOG, recording());
    await query(
      `query Weights($m: JSON) { a: products(order: NEW, meta: { m: $m }) { weight } b: products(order: OLD) { id } }`,
      {},
      from("ios", "4.2"),
    );
    await query("query Rename { product(id: 1) { name(short: true) } }", {}, from("web", "7"));
    const lines = await check(
      {
        catalog: without("weight", "broken").catalog.replace("short: Boolean", "short: Int"),
        scales: 'type Product @key(fields: "id") { id: ID! weight: Int }',
      },
      await usageAt(adminUrl),
    );
    expect(lines.sort()).toEqual([
      expect.stringMatching(/^error .* Product.name\(short:\) is used by web 7, once /),
      expect.stringMatching(/^info .* Product.broken is unused in the \d+ seconds? covered/),
      expect.stringMatching(/^warning PLAN_WORSE: The plan of Weights .* run by ios 4.2, once /),
      expect.stringMatching(/^warning USAGE_INCOMPLETE: The usage covers only/),
    ]);
  });

  it("says who uses what is being deprecated", async () => {
    const catalog = CATALOG_SDL.replace("JSON): [Product]", "$& @deprecated");
    expect((await check({ catalog }, stored([count(9, 2)]))).join()).toContain(
      "Query.products is used by ios 4.2, 2 times",
    );
  });

  it.each([
    [{ ...stored([]), operations: [] }, "No use is recorded"],
    [{ ...stored([]), version: 2 }, "needs a newer Sennit"],
    [{ errors: [{ message: "Send the admin token" }] }, "its download has failed"],
    [
      stored([{ ...count(1, 1), client: "a\n::error::b" }]),
      '"operations[0].counts[0].client" is not valid',
    ],
  ])("passes nothing on a file that proves nothing: %#", async (usage, fault) => {
    const [line, ...others] = await check(without("weight"), usage);
    expect(line).toMatch(/^error INVALID_INPUT/);
    expect(line).toContain(fault);
    expect(others).toEqual([]);
  });
});
