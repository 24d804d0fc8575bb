import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { list } from "tar";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { starterSubgraph } from "../../../cli/init/starter-subgraph.js";
import { SupergraphFile } from "../../../cli/init/supergraph-file.js";
import { serveFolder } from "../../../subgraph-kit/runtime/serve/serve-folder.js";
import { compile, linkPackages, snapshotOf } from "../../generator/project.js";
import { sennit } from "../../support/cli.js";
import { folderWith } from "../../support/folder.js";
import { startGateway, supergraphOf } from "../../support/graph.js";

test("a new graph, with a subgraph added, type-checks and answers", async () => {
  const cwd = folderWith();
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  expect(await sennit(["init"], { cwd })).toMatchObject({ status: 0 });
  expect(await sennit(["init", "--subgraph", "gift-cards"], { cwd })).toMatchObject({ status: 0 });

  const archive = JSON.parse(read("package.json")).dependencies.sennit.replace(/^file:/, "");
  const packed: string[] = [];
  await list({ file: join(cwd, archive), onReadEntry: ({ path }) => packed.push(path) });
  expect(packed).toEqual(
    expect.arrayContaining(["package/package.json", "package/dist/cli/main.js"]),
  );

  linkPackages(cwd);
  expect(await compile(cwd)).toBe("");

  const subgraphs: Record<string, { sdl: string; url: string }> = {};
  for (const [name, { schema }] of Object.entries<any>(parse(read("supergraph.yaml")).subgraphs)) {
    const { url, close } = await serveFolder(join(cwd, name), { port: 0 });
    onTestFinished(() => close());
    subgraphs[name] = { sdl: read(schema.file), url };
  }
  const { query } = await startGateway(supergraphOf(subgraphs));
  expect(await query("{ reviews { product { name } } giftCardsItems { id } }")).toEqual({
    data: {
      reviews: [{ product: { name: "Rope" } }, { product: { name: "Anchor" } }],
      giftCardsItems: [{ id: "1" }],
    },
  });
});

test("a file in the way is named, and nothing is written", async () => {
  const cwd = folderWith({ "reviews/resolvers.ts": "// Mine." });
  const { status, stderr } = await sennit(["init"], { cwd });
  expect(status).toBe(1);
  expect(stderr).toContain("reviews/resolvers.ts: This already exists");
  expect(snapshotOf(cwd)).toEqual({ "reviews/resolvers.ts": "// Mine." });
});

test("a subgraph alone joins an existing package, which stays as it is", async () => {
  const cwd = folderWith({ "package.json": "{}", "tsconfig.json": "{}" });
  const { stderr } = await sennit(["init", "--subgraph", "books"], { cwd });
  expect(snapshotOf(cwd)).toMatchObject({ "package.json": "{}", "tsconfig.json": "{}" });
  expect(existsSync(join(cwd, /"sennit@file:(\S+)"/.exec(stderr)![1]!))).toBe(true);
  expect(existsSync(join(cwd, "generated/schema.graphql"))).toBe(true);
});

test.each([
  [
    "comments and later keys",
    "# Ours\nsubgraphs:\n    a: # first\n        x: 4001 # last\n\n# End\nz: 1\n",
  ],
  ["CRLF and no last line end", "\uFEFFsubgraphs:\r\n  a:\r\n    x: 4001"],
  ["CR alone", "# Ours\rsubgraphs:\r  a:\r    x: 4001\r"],
  ["a block of text last", "subgraphs:\n  a:\n    x: |\n      4001\n"],
  ["flow style", "subgraphs: { a: { x: 4001 } }\n"],
  ["an empty mapping", "subgraphs: {} # 4001\n"],
  ["no value", "subgraphs: # 4001\nz: 1\n"],
  ["no key", "z: 4001\n"],
])("a subgraph is inserted into a supergraph.yaml with %s", async (_name, before) => {
  const file = await SupergraphFile.read(join(folderWith({ "s.yaml": before }), "s.yaml"));
  const after = file.with(starterSubgraph("b", file.unusedPort())).toString();

  const b = {
    routing_url: "${env.B_ROUTING_URL:-http://127.0.0.1:4002/graphql}",
    schema: { file: "b/generated/schema.graphql" },
  };
  const read = (text: string) => parse(text.replace(/\r\n?/g, "\n"));
  const old = read(before);
  expect(read(after)).toEqual({ ...old, subgraphs: { ...old.subgraphs, b } });
  const at = [...before].findIndex((letter, index) => letter !== after[index]);
  expect(at === -1 || after.endsWith(before.slice(at))).toBe(true);
});

test("a name that the graph has already is refused", async () => {
  const folder = folderWith({ "s.yaml": "subgraphs:\n  a: {}\n" });
  const file = await SupergraphFile.read(join(folder, "s.yaml"));
  expect(() => file.with(starterSubgraph("a", 1))).toThrow(/s\.yaml:2:3: There is already/);
});

test("an added subgraph joins compose.yaml, and the gateway there is told where it is", async () => {
  const cwd = folderWith({ "package.json": '{ "dependencies": { "sennit": "*" } }' });
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  await sennit(["init"], { cwd });
  await sennit(["init", "--subgraph", "Gift_cards"], { cwd });
  const { gateway, ...subgraphs } = parse(read("compose.yaml")).services;
  expect(Object.keys(gateway.depends_on)).toEqual(["products", "reviews", "gift-cards"]);
  expect(subgraphs["gift-cards"].build.args).toEqual({ SUBGRAPH: "Gift_cards" });
  expect(read(gateway.build.dockerfile)).not.toContain("vendor");

  const { stdout } = await sennit(["compose"], { cwd, env: gateway.environment });
  for (const name of Object.keys(subgraphs))
    expect(stdout).toContain(`http://${name}:4000/graphql`);
  expect(read(".gitignore").split("\n")).toContain(".env");
});

test("a project's own Compose file and gateway.yaml stay in force", async () => {
  const own = { "docker-compose.yml": "# Mine.", "gateway.yaml": "# Mine.", ".gitignore": "a" };
  const cwd = folderWith({ ...own, "package.json": '{ "dependencies": { "sennit": "*" } }' });
  const { stderr } = await sennit(["init"], { cwd });
  expect(stderr).toMatch(/not written: gateway.yaml, compose.yaml\n.*Add .env/s);
  expect(snapshotOf(cwd)).toMatchObject(own);
  expect(existsSync(join(cwd, "compose.yaml"))).toBe(false);
});
