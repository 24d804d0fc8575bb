import { expect, it, onTestFinished } from "vitest";
import { createLogger } from "../../common/logger.js";
import { serveSubgraph } from "../../subgraph-kit/index.js";
import { sennit, startSennit } from "../support/cli.js";
import { clientOf } from "../support/client.js";
import { folderWith } from "../support/folder.js";

const typeDefs = "type Query { state: String }";
const subgraphWith = (lifecycle: string) =>
  folderWith({
    "subgraph.yaml": "lifecycle: ./pool.js",
    "schema.graphql": typeDefs,
    "pool.ts": lifecycle,
    "resolvers.ts": `import * as pool from "./pool.js";
      export const resolvers = { Query: { state: () => pool.state } };`,
  });

it("starts before the first request, and stops after the last", async () => {
  const folder = subgraphWith(`import { setTimeout } from "node:timers/promises";
    export let state = "closed";
    export const start = async () => void (state = await setTimeout(50, "open"));
    export const stop = async () => console.log(await setTimeout(50, "stopped"));`);
  const { child, printed, exited } = startSennit(["serve", folder, "--port", "0"]);
  const [, url] = await printed(/ready at ([^"]+)/);
  expect(await clientOf(url!).query("{ state }")).toEqual({ data: { state: "open" } });
  child.kill("SIGTERM");
  expect(await exited).toMatchObject({ status: 0, stdout: "stopped\n" });
});

it.each([
  [
    'export const start = () => { throw new Error("No pool."); };',
    /"start" failed: No pool.\n.*pool.ts:1/,
  ],
  ["export const strat = () => {};", /pool.ts: A lifecycle must export .* Did you mean "start"/],
  ["export const ready = true;", /pool.ts: The lifecycle's "ready" must be a function/],
])("does not serve with %s", async (lifecycle, message) => {
  const { status, stderr } = await sennit(["serve", subgraphWith(lifecycle), "--port", "0"]);
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});

it("answers /ready by the health check, and tells the cause to the log alone", async () => {
  let ready: () => unknown = () => undefined;
  const lines: string[] = [];
  const logger = createLogger("info", { write: (line) => lines.push(JSON.parse(line).msg) });
  const lifecycle = { ready: () => ready() };
  const { url, close } = await serveSubgraph({ typeDefs, lifecycle, logger, port: 0 });
  onTestFinished(close);
  const status = async (path = "/ready") => (await fetch(new URL(path, url))).status;

  expect(await status()).toBe(200);
  ready = async () => false;
  expect([await status(), await status(), await status("/health")]).toEqual([503, 503, 200]);
  ready = () => Promise.reject("The secret is wrong.");
  expect(await (await fetch(new URL("/ready", url))).text()).not.toContain("secret");
  ready = () => new Promise(() => {});
  expect(await status()).toBe(503);
  ready = () => true;
  expect(await status()).toBe(200);
  expect(lines).toEqual([
    'The subgraph is not ready. The check of "lifecycle" gave false.',
    'The subgraph is not ready. The check of "lifecycle" failed: The secret is wrong.',
    'The subgraph is not ready. The check of "lifecycle" failed: It took more than 2 seconds.',
    "The subgraph's health checks pass again.",
  ]);
});

it("stops what it started when the port is taken", async () => {
  const first = await serveSubgraph({ typeDefs, port: 0 });
  onTestFinished(first.close);
  const calls: string[] = [];
  const lifecycle = { start: () => calls.push("start"), stop: () => calls.push("stop") };
  const port = Number(new URL(first.url).port);
  await expect(serveSubgraph({ typeDefs, lifecycle, port })).rejects.toThrow(`${port}`);
  expect(calls).toEqual(["start", "stop"]);
});
