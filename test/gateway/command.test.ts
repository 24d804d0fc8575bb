import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { sennit, startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { clientOf } from "../support/graph.js";
import { codesOf, hold, PRICED, PRICES, renamed, startShopSubgraphs, until } from "./shop.js";

const READY = /ready at (http[^"]+)/;

/** Makes the process fail if it loads one of Apollo's packages. */
const NO_APOLLO = {
  "no-apollo.mjs": `import { register } from "node:module"; register("./hooks.mjs", import.meta.url);`,
  "hooks.mjs": `export function resolve(name, context, next) {
    if (name.startsWith("@apollo/")) throw new Error("Loaded " + name);
    return next(name, context);
  }`,
};

it("serves a file without Apollo's packages, reloads on SIGHUP and drains on SIGTERM", async () => {
  const { supergraph, prices } = await startShopSubgraphs();
  const config = "port: 0\nsupergraph: { refresh: 0s }";
  const cwd = folderWith({ "s.graphql": supergraph, "gateway.yaml": config, ...NO_APOLLO });
  const { child, printed, exited } = startSennit(
    ["gateway", "--supergraph", "s.graphql", "--config", "gateway.yaml"],
    { cwd, env: { NODE_OPTIONS: "--import ./no-apollo.mjs" } },
  );
  const { query } = clientOf((await printed(READY))[1]!);

  writeFileSync(join(cwd, "s.graphql"), "type {");
  child.kill("SIGHUP");
  await printed(/The old one stays/);
  expect(await query(PRICES)).toEqual(PRICED);
  writeFileSync(join(cwd, "s.graphql"), renamed(supergraph));
  child.kill("SIGHUP");
  await printed(/A new supergraph/);
  expect(await query("{ currency }")).not.toHaveProperty("data");

  const gate = hold(prices);
  const inFlight = query(PRICES);
  await until(() => prices.requests.length === 2);
  child.kill("SIGTERM");
  await printed(/Finishing the requests/);
  gate.release();
  expect(await inFlight).toEqual(PRICED);
  expect(await exited).toMatchObject({ status: 0, stdout: "" });
});

it("shuts down in order, though a plugin holds a mutation for ever", async () => {
  const { supergraph } = await startShopSubgraphs();
  const cwd = folderWith({
    "s.graphql": supergraph,
    "stuck.mjs": `export default () => ({
      name: "stuck",
      onSubgraphRequest: () => new Promise(() => {}),
      close: () => console.log("closed"),
    });`,
    "gateway.yaml": JSON.stringify({
      port: 0,
      plugins: [{ module: "./stuck.mjs" }],
      limits: { request_timeout: "100ms" },
      shutdown: { timeout: "1s" },
    }),
  });
  const { child, printed, exited } = startSennit(
    ["gateway", "--supergraph", "s.graphql", "--config", "gateway.yaml"],
    { cwd },
  );
  const { query } = clientOf((await printed(READY))[1]!);
  expect(codesOf(await query("mutation { reprice }"))).toEqual(["DEADLINE_EXCEEDED"]);
  child.kill("SIGTERM");
  expect(await exited).toMatchObject({ status: 0, stdout: "closed\n" });
});

it("composes a supergraph.yaml, and again when a schema changes", async () => {
  const { prices } = await startShopSubgraphs();
  const cwd = folderWith({
    "prices.graphql": prices.sdl,
    "supergraph.yaml": `subgraphs:\n  prices:\n    routing_url: ${prices.url}\n    schema: { file: prices.graphql }`,
  });
  const { printed } = startSennit(["gateway", "--supergraph", "supergraph.yaml", "--port", "0"], {
    cwd,
  });
  const { query } = clientOf((await printed(READY))[1]!);
  expect(await query("{ currency }")).toEqual({ data: { currency: "EUR" } });

  writeFileSync(join(cwd, "prices.graphql"), renamed(prices.sdl));
  await printed(/A new supergraph/);
  expect(await query("{ currency }")).not.toHaveProperty("data");
});

it("exits with 1 when its port is in use, and with 2 when the port is no number", async () => {
  const { supergraph, prices } = await startShopSubgraphs();
  const cwd = folderWith({ "s.graphql": supergraph, "gateway.yaml": "admin: { port: 0 }" });
  const args = ["gateway", "--supergraph", "s.graphql", "--config", "gateway.yaml", "--port"];
  expect(await sennit([...args, new URL(prices.url).port], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("The port is in use."),
  });
  expect(await sennit([...args, "http"], { cwd })).toMatchObject({ status: 2 });
});
