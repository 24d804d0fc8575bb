import { once } from "node:events";
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { sourceOf } from "../../gateway/lifecycle/reload/source-of.js";
import { folderWith } from "../support/folder.js";
import { startGateway } from "../support/graph.js";
import { hold, PRICED, PRICES, renamed, startShop, startShopSubgraphs, until } from "./shop.js";

const OFTEN = { supergraph: { refresh: "10ms" } };
const isRenamed = async (query: any) => "data" in (await query("{ money }"));
const failedReloads = (logs: any[]) => logs.filter(({ level }) => level === "error");

it("reloads a changed file, and keeps the old graph while the file is broken or gone", async () => {
  const { supergraph } = await startShopSubgraphs();
  const file = join(folderWith({ "supergraph.graphql": supergraph }), "supergraph.graphql");
  const { query, logs } = await startGateway(file, OFTEN);
  const logged = (text: string) => failedReloads(logs).some(({ reason }) => reason.includes(text));

  writeFileSync(file, "type Query {\n  a: }");
  await until(() => logged("supergraph.graphql:2:6: Syntax Error"));
  rmSync(file);
  await until(() => logged("There is no such file."));
  expect(await query(PRICES)).toEqual(PRICED);

  writeFileSync(file, renamed(supergraph));
  await until(() => isRenamed(query));
});

it("reads an unchanged file again only if the last read failed", async () => {
  const folder = folderWith({ good: "type A", bad: Buffer.of(0x41, 0xff, 0x41) });
  const [good, bad] = [sourceOf(join(folder, "good"), {}), sourceOf(join(folder, "bad"), {})];
  await good.read();
  await expect(bad.read()).rejects.toThrow("UTF-8");
  expect([await good.mayHaveChanged?.(), await bad.mayHaveChanged?.()]).toEqual([false, true]);
});

it("follows Kubernetes' swap of a symlink to a folder", async () => {
  const { supergraph } = await startShopSubgraphs();
  const folder = folderWith();
  const publish = (version: string, sdl: string) => {
    mkdirSync(join(folder, version));
    writeFileSync(join(folder, version, "graph"), sdl);
    symlinkSync(version, join(folder, "..data_tmp"));
    renameSync(join(folder, "..data_tmp"), join(folder, "..data"));
  };
  publish("..1", supergraph);
  symlinkSync("..data/graph", join(folder, "graph"));
  const { query } = await startGateway(join(folder, "graph"), OFTEN);

  publish("..2", renamed(supergraph));
  await until(() => isRenamed(query));
  publish("..3", supergraph);
  await until(async () => !(await isRenamed(query)));
});

it("polls a URL with its headers and ETag, and logs an outage once, without secrets", async () => {
  const { supergraph } = await startShopSubgraphs();
  let version: string | undefined = "1";
  const statuses: number[] = [];
  const registry = createServer(({ headers }, response) => {
    if (headers["x-key"] !== "k") response.writeHead(401).end();
    else if (!version) response.writeHead(500).end();
    else if (headers["if-none-match"] === version) response.writeHead(304).end();
    else
      response.setHeader("etag", version).end(version === "1" ? supergraph : renamed(supergraph));
    statuses.push(response.statusCode);
  });
  await once(registry.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void registry.close().closeAllConnections());
  const url = `http://127.0.0.1:${(registry.address() as any).port}/graph`;

  await expect(startGateway(`${url}?signature=secret`)).rejects.toThrow(
    `${url}: Cannot fetch the supergraph: HTTP status 401.`,
  );
  const { query, logs } = await startGateway(`${url}?signature=secret`, {
    supergraph: { refresh: "10ms", headers: { "x-key": "k" } },
  });
  await until(() => statuses.includes(304));
  version = undefined;
  await until(() => statuses.filter((status) => status === 500).length > 2);
  expect(await query(PRICES)).toEqual(PRICED);
  version = "2";
  await until(() => isRenamed(query));
  expect(failedReloads(logs)).toHaveLength(1);
  expect(JSON.stringify(logs)).not.toContain("secret");
});

it("follows a URL's redirects, and keeps its headers from another origin", async () => {
  const { supergraph } = await startShopSubgraphs();
  const keys: unknown[] = [];
  async function serve(locationFor: (path?: string) => string | undefined) {
    const server = createServer(({ url, headers }, response) => {
      keys.push(headers["x-key"]);
      const location = locationFor(url);
      response.writeHead(location ? 302 : 200, location ? { location } : {}).end(supergraph);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close().closeAllConnections());
    return `http://127.0.0.1:${(server.address() as any).port}`;
  }
  const storage = await serve(() => undefined);
  const registry = await serve((path) => (path === "/stored" ? storage : "/stored"));

  const { query } = await startGateway(registry, { supergraph: { headers: { "x-key": "k" } } });
  expect(await query(PRICES)).toEqual(PRICED);
  expect(keys.slice(0, 3)).toEqual(["k", "k", undefined]);
  await expect(startGateway(await serve(() => "/"))).rejects.toThrow("redirects more than 10");
});

it("ends a mutation on the graph on which it began", async () => {
  const { gateway, query, supergraph, products, prices } = await startShop();
  const moved = await startShopSubgraphs();
  const gate = hold(products);
  const mutation = query("mutation { create(id: 3) { price } reprice }");
  await until(() => products.requests.length === 1);

  await gateway.reload(supergraph.replace(prices.url, moved.prices.url));
  gate.release();
  expect(await mutation).toEqual({ data: { create: { price: 30 }, reprice: 1 } });
  expect([prices.requests.length, moved.prices.requests.length]).toEqual([2, 0]);
  await query("{ currency }");
  expect([prices.requests.length, moved.prices.requests.length]).toEqual([2, 1]);
});

it("loses no request to reloads under load", async () => {
  const { gateway, query, supergraph } = await startShop();
  const client = async (id: number) => {
    for (let round = 0; round < 10; round++) {
      if (id === 0) await gateway.reload(round % 2 ? supergraph : renamed(supergraph));
      expect(await query(`{ product(id: ${id}) { price } }`)).toEqual({
        data: { product: { price: id * 10 } },
      });
    }
  };
  await Promise.all([0, 1, 2, 3, 4, 5, 6, 7].map(client));
});

it("rejects a reload with a bad supergraph, and goes on serving", async () => {
  const { gateway, query, supergraph, prices } = await startShop();
  await expect(gateway.reload(supergraph.replace(prices.url, "prices:4001"))).rejects.toThrow(
    'no http or https URL for the subgraph "prices"',
  );
  expect(await query(PRICES)).toEqual(PRICED);
});
