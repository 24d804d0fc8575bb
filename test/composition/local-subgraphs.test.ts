import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, it } from "vitest";
import { inspectLocalSubgraphs } from "../../cli/check/inspect-local-subgraphs.js";
import { atWrittenPlaces } from "../../cli/written-places.js";
import { check, compose } from "../../composition/index.js";
import { generate } from "../../subgraph-kit/generator/index.js";
import { sennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { faultsOf, LINK, urlOf } from "./project.js";

const entry = (name: string) =>
  `  ${name}: { routing_url: "${urlOf(name)}", schema: { file: ${name}/generated/schema.graphql } }\n`;

const FILES = {
  "supergraph.yaml": `subgraphs:\n${entry("a")}${entry("b")}`,
  "a/subgraph.yaml": "",
  "a/query.graphql": `${LINK}type Query { p: P }`,
  "a/types.graphql": `# A comment is not published.\n\ntype P @key(fields: "id") {\n  id: ID!\n\n  "Its name." name: String @tsField(name: "n")\n}`,
  "b/subgraph.yaml": "",
  "b/schema.graphql": `${LINK}type P @key(fields: "id") { id: ID! size: Int }\n`,
};

async function graphWith(files: Record<string, string> = {}) {
  const folder = folderWith({ ...FILES, ...files });
  for (const name of ["a", "b"]) await generate(join(folder, name));
  const edit = (name: string, from: string, to: string) =>
    writeFileSync(join(folder, name), readFileSync(join(folder, name), "utf8").replace(from, to));
  const where = ({ place }: any) => `${relative(folder, place.file)}:${place.line}:${place.column}`;
  return { folder, config: join(folder, "supergraph.yaml"), edit, where };
}

it("places a conflict in the files that were written, until they are edited", async () => {
  const { config, edit, where } = await graphWith({
    "b/more.graphql": "extend type P { name: String }",
  });
  const faults = await faultsOf(compose({ config }));
  const places = async () =>
    (await atWrittenPlaces(faults, config)).flatMap((f) => [f, ...f.related!].map(where));
  expect(await places()).toEqual(["a/types.graphql:6:15", "b/more.graphql:1:17"]);

  edit("b/more.graphql", "String", "String @shareable");
  expect((await places())[1]).toMatch(/^b\/generated\/schema\.graphql:/);
});

it("places a removal on the written type", async () => {
  const { folder, config, edit, where } = await graphWith();
  const against = join(folder, "before.graphql");
  writeFileSync(against, (await compose({ config })).sdl);
  edit("b/schema.graphql", " size: Int", "");
  await generate(join(folder, "b"));

  const { findings } = await check({ config, against });
  expect((await atWrittenPlaces(findings, config)).map(where)).toEqual(["b/schema.graphql:2:6"]);
});

it("warns of an edit that was not generated, whatever another subgraph lacks", async () => {
  const { config, folder, edit } = await graphWith();
  for (const name of ["a", "b"]) writeFileSync(join(folder, name, "resolvers.ts"), "");
  expect((await inspectLocalSubgraphs(config)).warnings).toEqual([]);

  edit("b/schema.graphql", "size: Int", "size: Float");
  appendFileSync(join(folder, "a/subgraph.yaml"), "plugins: [./missing.js]");
  expect(await inspectLocalSubgraphs(config)).toMatchObject({
    singleFinders: [{ subgraph: "b", type: "P" }],
    warnings: [
      { code: "SUBGRAPH_NOT_LOADED", subgraph: "a" },
      { code: "SCHEMA_OUT_OF_DATE", subgraph: "b", place: { line: 3 } },
    ],
  });
});

it("names the stubs that are left, and fails for none", async () => {
  const { config, folder: cwd, where } = await graphWith();
  const { warnings } = await inspectLocalSubgraphs(config);
  expect(warnings.map((each) => [each.code, where(each)])).toEqual([
    ["STUB_NOT_WRITTEN", "a/resolvers.ts:5:8"],
    ["STUB_NOT_WRITTEN", "a/resolvers.ts:10:16"],
    ["STUB_NOT_WRITTEN", "b/resolvers.ts:5:16"],
  ]);
  const { status, stderr } = await sennit(["generate", "--check"], { cwd });
  expect(stderr).toContain('a/resolvers.ts:5:8: "Query.p" is still a stub, which throws.\n');
  expect(status).toBe(0);
});

it("generates every local subgraph of a graph, and goes on after a faulty one", async () => {
  const cwd = folderWith({ ...FILES, "a/query.graphql": "type Query { p: Nope }" });
  const { status, stdout, stderr } = await sennit(["generate"], { cwd });
  expect(stderr).toMatch(/^a\/query\.graphql:1:17: Unknown type "Nope"/);
  expect(stdout).toContain("Updated b/generated/schema.graphql\n");
  expect(status).toBe(1);
});

it("compose warns of a stale schema, and keeps what plugins print out of the supergraph", async () => {
  const { folder: cwd, edit } = await graphWith();
  writeFileSync(
    join(cwd, "b/loud.mjs"),
    'console.log("Loaded."); export default { name: "loud" };',
  );
  writeFileSync(
    join(cwd, "b/subgraph.yaml"),
    "plugins: [loud.mjs]\nserver:\n  port: ${env.NO_SUCH}",
  );
  edit("b/schema.graphql", "size: Int", "size: Float");
  const { status, stdout, stderr } = await sennit(["compose"], { cwd });
  expect(stderr).toMatch(/\[b\] This file lacks the latest edits .* Run "sennit generate"/);
  expect([status, stdout.slice(0, 6)]).toEqual([0, "schema"]);
});
