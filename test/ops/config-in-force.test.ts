import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { sennit, startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { supergraphOf } from "../support/graph.js";
import { TestSubgraph } from "../support/subgraph.js";
import { spawnGateway } from "./gateway-process.js";

const { sdl } = new TestSubgraph({ sdl: "type Query { a: Int }" });
const supergraph = supergraphOf({ main: { sdl, url: "http://127.0.0.1:1/graphql" } });

test("--check passes a good pair without listening, whatever the flags", async () => {
  const taken = createServer().listen(0, "127.0.0.1");
  await once(taken, "listening");
  onTestFinished(() => void taken.close());
  const { port } = taken.address() as any;
  const config = { port, admin: { port }, metrics: true, shutdown: { delay: "1h" } };
  const result = await spawnGateway(supergraph, config, ["--check", "--workers", "2"]).exited;
  expect(result).toEqual({
    status: 0,
    stdout: "The supergraph and gateway.yaml are valid.\n",
    stderr: "",
  });
});

test.each([
  [supergraph, { subgraphs: { mian: {} } }, /gateway.yaml:\d+.*Did you mean "main"/],
  [supergraph, { auth: { providers: [{ key_file: "none.pem" }] } }, /none.pem/],
  ["type Query {", {}, /supergraph.graphql:1/],
])("--check fails where a start would (%#)", async (text, config, message) => {
  const { status, stderr } = await spawnGateway(text, config, ["--check"]).exited;
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("each gateway.yaml that is passed over gets one warning", async () => {
  const cwd = folderWith({
    "gateway.yaml": "",
    "out/gateway.yaml": "",
    "out/s.graphql": supergraph,
  });
  const args = ["gateway", "--supergraph", "out/s.graphql", "--port", "0", "--workers", "2"];
  const { printed, output } = startSennit(args, { cwd });
  await printed(/The gateway is ready.*\n/);
  const lines = output.stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines.filter(({ level }) => level === "warn")).toMatchObject([
    { file: join(cwd, "gateway.yaml"), msg: expect.stringContaining("NOT IN USE") },
    { file: join(cwd, "out/gateway.yaml"), msg: expect.stringContaining("--config") },
  ]);
  expect(lines.at(-1).config).toBe("none");
});

test("the ready line names the config in force", async () => {
  const { printed, output } = spawnGateway(supergraph, {});
  await printed(/"config":"[^"]*gateway.yaml".*The gateway is ready/);
  expect(output.stderr).not.toContain("NOT IN USE");
});

test.each(["compose", "kubernetes"])(
  "deploy/%s has a config that serves the shop",
  async (name) => {
    const cwd = fileURLToPath(new URL("../..", import.meta.url));
    const text = readFileSync(join(cwd, "deploy", name, "gateway.yaml"), "utf8");
    // That host exists only inside the deployment.
    const folder = folderWith({ "gateway.yaml": text.replace("redis://redis:6379", '""') });
    const flags = ["--supergraph", "supergraph.yaml", "--config", join(folder, "gateway.yaml")];
    const env = { ADMIN_TOKEN: "token", REDIS_URL: "" };
    expect(await sennit(["gateway", "--check", ...flags], { cwd, env })).toMatchObject({
      status: 0,
    });
  },
);

test("a variable gives a number or a switch inside a block that may also be true", async () => {
  const tracing = {
    endpoint: "",
    sample_ratio: `\${env.R:-0.5}`,
    follow_client: `\${env.F:-false}`,
  };
  const result = await spawnGateway(supergraph, { tracing }, ["--check"]).exited;
  expect(result).toMatchObject({ status: 0, stderr: "" });
});
