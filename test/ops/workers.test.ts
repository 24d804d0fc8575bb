import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { startSubgraphs, supergraphOf } from "../support/graph.js";
import { freePort } from "../support/redis.js";
import { spawnGateway } from "./gateway-process.js";
import { countsOf, eventually, hold, invalidate, scrape, shop } from "./shop.js";

const PID_PLUGIN = `export default {
  onResponse(response: { result: { extensions?: object } }): void {
    response.result.extensions = { pid: process.pid };
  },
};`;

const TWO = ["--workers", "2"];

test("workers add up metrics, all take admin actions, come back, reload and drain", async () => {
  const { counts, definitions } = shop();
  const { supergraph, subgraphs } = await startSubgraphs(definitions);
  const config = {
    metrics: true,
    plugins: ["pid.ts"],
    supergraph: { refresh: "0s" },
    entity_cache: { subgraphs: { stock: { ttl: "1h" } } },
  };
  const gateway = spawnGateway(supergraph, config, TWO, { "pid.ts": PID_PLUGIN });
  const { query, adminUrl } = await gateway.ready();
  let asked = 0;
  /** One answer from each worker, by its process id. */
  const askEach = async (text: string) => {
    const answers = new Map<number, any>();
    await eventually(async () => {
      const { data, extensions } = await query(text);
      asked++;
      answers.set(extensions.pid, data);
      expect(answers.size).toBe(2);
    });
    return answers;
  };
  const countsSeen = async () =>
    [...(await askEach(countsOf(1))).values()].map((data) => data.products[0].count);
  const totals = async () => {
    const value = await scrape(adminUrl);
    return [value("sennit_workers"), value("sennit_operations_total")];
  };

  expect(await countsSeen()).toEqual([10, 10]);
  counts[1] = 7;
  expect(await countsSeen()).toEqual([10, 10]);
  expect(await invalidate(adminUrl, { type: "Product" })).toEqual({ status: 200, removed: 2 });
  expect(await countsSeen()).toEqual([7, 7]);

  const [victim, survivor] = (await askEach("{ __typename }")).keys();
  expect(await totals()).toEqual([2, asked]);
  process.kill(victim!, "SIGKILL");
  await gateway.printed(/A worker died[\s\S]*A worker is ready/);
  const pids = [...(await askEach("{ __typename }")).keys()];
  expect(pids).toContain(survivor);
  expect(pids).not.toContain(victim);
  expect(await totals()).toEqual([2, asked]);

  writeFileSync(gateway.supergraphFile, `${supergraph}\nscalar Added`);
  gateway.child.kill("SIGHUP");
  await eventually(async () => {
    const answers = await askEach('{ __type(name: "Added") { name } }');
    expect([...answers.values()].map((data) => data.__type?.name)).toEqual(["Added", "Added"]);
  });

  const held = hold(subgraphs.stock);
  const last = query(countsOf(2));
  await eventually(() => expect(held.ready).toBe(1));
  gateway.child.kill("SIGTERM");
  await gateway.printed(/Finishing the requests[\s\S]*Finishing the requests/);
  held.release();
  expect((await last).data).toEqual({ products: [{ count: 20 }] });
  expect((await gateway.exited).status).toBe(0);
  for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});

test("a fault at the start is reported once, and nothing is restarted", async () => {
  const { status, stderr } = await spawnGateway("", { metrcs: true }, TWO).exited;
  expect([status, stderr.match(/Did you mean "metrics"/g)?.length]).toEqual([1, 1]);
});

test("a fault at the start ends one process too, though a plugin has set a timer", async () => {
  const { supergraph } = await startSubgraphs(shop().definitions);
  const files = { "busy.mjs": "setInterval(() => {}, 1000); export default { onReqest() {} };" };
  const { status, stderr } = await spawnGateway(supergraph, { plugins: ["busy.mjs"] }, [], files)
    .exited;
  expect([status, stderr]).toEqual([1, expect.stringContaining('Did you mean "onRequest"')]);
});

const pidsIn = (log: string) => [...log.matchAll(/"pid":(\d+)/g)].map(([, pid]) => Number(pid));

test("workers that die while the source is broken take the last good supergraph", async () => {
  const { supergraph, subgraphs } = await startSubgraphs(shop().definitions);
  // The second supergraph lacks a subgraph that the config names, which only a start refuses.
  const config = { subgraphs: { stock: { timeout: "9s" } }, port: await freePort() };
  const gateway = spawnGateway(supergraph, config, TWO);
  const { query } = await gateway.ready();
  const hasType = async (name: string) =>
    (await query(`{ __type(name: "${name}") { name } }`)).data.__type !== null;
  const smaller = supergraphOf({ catalog: subgraphs.catalog });
  writeFileSync(gateway.supergraphFile, `${smaller}\nscalar Second`);
  await gateway.printed(/A new supergraph[\s\S]*A new supergraph/);

  writeFileSync(gateway.supergraphFile, "not a supergraph");
  for (const pid of pidsIn(gateway.output.stderr)) process.kill(pid, "SIGKILL");
  await gateway.printed(/A worker died[\s\S]*A worker is ready[\s\S]*A worker is ready/);
  expect([await hasType("Second"), await hasType("Second")]).toEqual([true, true]);

  writeFileSync(gateway.supergraphFile, `${supergraph}\nscalar Third`);
  await eventually(async () => expect(await hasType("Third")).toBe(true));
});

test("the gateway ends when no worker is left and none can start", async () => {
  const { supergraph } = await startSubgraphs(shop().definitions);
  const gateway = spawnGateway(supergraph, {}, TWO);
  await gateway.ready();
  writeFileSync(join(dirname(gateway.supergraphFile), "gateway.yaml"), "not: a config");
  for (const pid of pidsIn(gateway.output.stderr)) process.kill(pid, "SIGKILL");
  const { status, stderr } = await gateway.exited;
  expect([status, stderr]).toEqual([1, expect.stringContaining("No worker is left")]);
});
