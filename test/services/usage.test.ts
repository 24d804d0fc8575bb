import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { createLogger } from "../../common/logger.js";
import { RedisLedger } from "../../gateway/policies/usage/record/redis-ledger.js";
import { redisSchema } from "../../server/redis/redis-config.js";
import { projectWith } from "../composition/project.js";
import { spawnGateway } from "../ops/gateway-process.js";
import { eventually } from "../ops/shop.js";
import { CATALOG, CATALOG_SDL, from, usageAt, usersOf } from "../registry/catalog.js";
import { testLedger } from "../registry/ledger-suite.js";
import { CDN_KEY, HIVE_TOKEN, startCdn, startHiveUsage } from "../registry/stand-ins.js";
import { ROOT } from "../support/checkout.js";
import { sennit, startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { clientOf, startGateway, startGraph, startSubgraphs } from "../support/graph.js";
import { startRedis } from "../support/redis.js";
import { startCluster } from "../support/redis-groups.js";
import { cellsOf, textOf, useChromium } from "./console-page.js";

const open = useChromium();
const SKUS = "query Skus { products { sku } }";
const recording = { admin: { port: 0 }, usage: { record: true, interval: "20ms" } };

describe("the ledger in Redis", () =>
  testLedger(async (limits) => {
    const { url } = await startRedis();
    const ledger = new RedisLedger(redisSchema.parse({ url }), limits, createLogger("silent"));
    onTestFinished(() => ledger.close());
    await ledger.connect();
    return ledger;
  }));

it("adds up replicas in a Redis Cluster", async () => {
  const { primary } = await startCluster();
  const config = { ...recording, redis: { url: primary.url } };
  const one = await startGraph(CATALOG, config);
  const other = await startGateway(one.supergraph, config);
  for (const { query } of [one, other, other]) await query(SKUS, {}, from("ios", "4.2"));
  await eventually(async () =>
    expect(usersOf(await usageAt(one.adminUrl), "Product.sku")).toEqual({ "ios 4.2": 3 }),
  );
});

it("keeps its counts while Redis is down, and serves no part of the record", async () => {
  const redis = await startRedis();
  const { query, adminUrl } = await startGraph(CATALOG, {
    ...recording,
    redis: { url: redis.url },
  });
  await redis.stop();
  expect((await query(SKUS, {}, from("ios", "4.2"))).data).toEqual({ products: [{ sku: "s" }] });
  expect((await usageAt(adminUrl)).errors[0].extensions.code).toBe("USAGE_UNAVAILABLE");
  await redis.start();
  await eventually(async () =>
    expect(usersOf(await usageAt(adminUrl), "Product.sku")).toEqual({ "ios 4.2": 1 }),
  );
});

it("adds up workers, outlives one, and saves a file that the check reads", async () => {
  const { supergraph } = await startSubgraphs(CATALOG);
  const { folder } = projectWith(
    { catalog: CATALOG_SDL.replace(/sku: .*/, "") },
    { "main.graphql": supergraph },
  );
  const usage = { record: { file: join(folder, "usage.json") }, interval: "1h" };
  const gateway = spawnGateway(supergraph, { usage }, ["--workers", "2"]);
  const { query, adminUrl } = await gateway.ready();
  for (let n = 0; n < 6; n++) await query(SKUS);
  expect(usersOf(await usageAt(adminUrl), "Product.sku")).toEqual({ "": 6 });

  const [, pid] = await gateway.printed(/"pid":(\d+),"msg":"A worker is ready/);
  process.kill(Number(pid), "SIGKILL");
  await gateway.printed(/(A worker is ready[\s\S]*){3}/);
  for (let n = 0; n < 4; n++) await query(SKUS);
  gateway.child.kill("SIGTERM");
  await gateway.exited;

  const check = await sennit(["check", "--against", "main.graphql", "--usage", "usage.json"], {
    cwd: folder,
  });
  expect(check.stdout).toContain("Product.sku is used by an unnamed client, 10 times");
  expect(check.status).toBe(1);
});

it("shows use by field in the console, and who still uses what is deprecated", async () => {
  const { query, adminUrl } = await startGraph(CATALOG, { ...recording, console: true });
  await query(SKUS, {}, from("<b>ios</b>", "4.2"));
  await query("{ products { id } }", {}, from("web", "7"));
  const { page, link, panel } = await open(`${adminUrl}/console/#/usage`);
  const table = page.getByRole("table", { name: "Fields" });
  await cellsOf(table).toContainEqual(["Query.products", "<b>ios</b> 4.2, web 7", "2", ""]);
  await link("Deprecated").click();
  await cellsOf(table).toEqual([["Product.sku deprecated", "<b>ios</b> 4.2", "1", ""]]);
  await table.getByRole("link").click();
  await textOf(panel).toMatch(/Use id\..*<b>ios<\/b> 4\.2 1 time, last on .*Skus 1 time/);
  await link("Unused").click();
  await cellsOf(table).toContainEqual(["Product.weight", "nobody", "0", ""]);
});

describe("the example shop", () => {
  async function startShop(supergraph: string, config: string, env: Record<string, string>) {
    const flags = [
      "--supergraph",
      supergraph,
      "--config",
      `examples/shop/${config}`,
      "--port",
      "0",
    ];
    const gateway = startSennit(["gateway", ...flags], { cwd: ROOT, env });
    const { url, adminUrl } = JSON.parse(
      (await gateway.printed(/^.*The gateway is ready.*\n/m))[0],
    );
    const { data } = await clientOf(url).query("{ topProducts { name } }", {}, from("ios", "4.2"));
    expect(data.topProducts).not.toEqual([]);
    return { ...gateway, adminUrl };
  }

  it("records its usage", async () => {
    const { adminUrl } = await startShop("supergraph.yaml", "usage.yaml", { ADMIN_PORT: "0" });
    expect(usersOf(await usageAt(adminUrl), "Product.name")).toEqual({ "ios 4.2": 1 });
  });

  it("runs on a registry", async () => {
    const supergraph = (await sennit(["compose"], { cwd: ROOT })).stdout;
    const [cdn, usage] = [await startCdn({ supergraph }), await startHiveUsage()];
    const backup = join(folderWith(), "backup.graphql");
    const shop = await startShop(`${cdn.endpoint}/supergraph`, "registry.yaml", {
      HIVE_CDN_KEY: CDN_KEY,
      HIVE_TOKEN,
      HIVE_TARGET: usage.config.target,
      HIVE_USAGE_ENDPOINT: usage.config.endpoint,
      REPORT_TO_APOLLO: "false",
      SUPERGRAPH_BACKUP: backup,
    });
    shop.child.kill("SIGTERM");
    await shop.exited;
    expect(usage.reports).toMatchObject([
      { operations: [{ metadata: { client: { name: "ios" } } }] },
    ]);
    expect(readFileSync(backup, "utf8")).toContain(supergraph);
  });
});
