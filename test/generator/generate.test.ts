import { execFile } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { importModule } from "../../common/import-module.js";
import { watchSubgraph } from "../../subgraph-kit/generator/watch-subgraph.js";
import { ROOT } from "../support/checkout.js";
import { sennit } from "../support/cli.js";
import { LINK, subgraphWith } from "./project.js";

const SCHEMA = "type Query { user: User } type User { name: String }";

test.each(["!old/*.graphql", "./!old/*.graphql"])("the glob %s finds its folder", async (glob) => {
  const subgraph = subgraphWith({
    "subgraph.yaml": `schema: ["${glob}", "!**/draft*"]`,
    "!old/a.graphql": SCHEMA,
    "!old/draft.graphql": "type {",
  });
  expect((await subgraph.generate()).stubs).toEqual(["Query.user"]);
});

test("one type spread over files is published whole, without the kit's directives", async () => {
  const subgraph = subgraphWith({
    "subgraph.yaml": 'schema: ["**/*.graphql", "!draft.graphql"]',
    "a.graphql": `${LINK} extend type User @key(fields: "id") @entityResolver(multi: true) { id: ID! }`,
    "more/b.graphql": 'extend type User { name: String @tsField(batch: true) @tsTag(key: "pii") }',
    "draft.graphql": "type {",
  });
  await subgraph.generate();
  const sdl = subgraph.read("generated/schema.graphql");
  expect(sdl).toContain('extend type User @key(fields: "id") {\n  id: ID!\n}');
  expect(sdl).toContain("extend type User {\n  name: String\n}");
  // The glob also matches what was just published.
  expect((await subgraph.generate()).changed).toEqual([]);
});

test("the types do not depend on the folder, line ends or order of definitions", async () => {
  const one = subgraphWith({
    "schema.graphql": '"""\na\nb\n""" type A { a: Int } type Query { a: A }',
  });
  const other = subgraphWith({
    "schema.graphql": 'type Query { a: A }\r\n"""\r\na\r\nb\r\n""" type A { a: Int }',
  });
  await Promise.all([one.generate(), other.generate()]);
  expect(other.read("generated/types.ts")).toBe(one.read("generated/types.ts"));
});

test("the schema module holds the annotated source exactly, and the settings", async () => {
  const sdl = '"`${a}` \\\\ \\n" type Query { a: Int @tsTag(key: "k") }';
  const subgraph = subgraphWith({ "subgraph.yaml": "max_batch_size: 7", "schema.graphql": sdl });
  await subgraph.generate();
  const { typeDefs, settings } = await importModule(join(subgraph.folder, "generated/schema.ts"));
  expect(String(typeDefs).trim()).toBe(sdl);
  expect(settings).toMatchObject({ max_batch_size: 7 });
});

test("models are found by a bare path or a subpath import, and autobind skips generics", async () => {
  const subgraph = subgraphWith({
    "subgraph.yaml": 'autobind: src/db.ts\nmodels: { A: src/db.js#Row, B: "#db#Row" }',
    "schema.graphql": `type A { n: Int } type B { n: Int } type Edge { n: Int }
      "Not a $Json" type Page { n: Int }`,
    "src/db.ts": `export type Row = { n: number };
      export type Page<Item> = { items: Item[] };
      export type Edge<Item = Row> = { n: number; node: Item };`,
  });
  await subgraph.generate();
  const types = subgraph.read("generated/types.ts");
  expect(types).toContain('type A = import("../src/db.js").Row;');
  expect(types).toContain('type B = import("#db").Row;');
  expect(types).toContain('type Edge = import("../src/db.js").Edge;');
  expect(types).toContain("interface Page {");
  expect(types).not.toContain("type $Json");
});

test("models_only leaves types alone, and removes only files that it generated", async () => {
  const subgraph = subgraphWith({ "schema.graphql": SCHEMA, "generated/mine.ts": "// Mine." });
  await subgraph.generate();
  subgraph.write("subgraph.yaml", "models_only: true");
  await subgraph.generate();
  const generated = Object.keys(subgraph.snapshot()).filter((name) => name.startsWith("generated"));
  expect(generated).toEqual(["generated/mine.ts", "generated/types.ts"]);
  expect(subgraph.read("generated/types.ts")).not.toContain("import");
});

test.each<[string, Record<string, string>, RegExp]>([
  [
    "a key names no field",
    { "schema.graphql": 'type P @key(fields: "id shop { id }") { id: ID! }' },
    /schema\.graphql:1:21: @key on "P" names "shop"/,
  ],
  ["no schema file matches", { "subgraph.yaml": "schema: '*.gql'" }, /yaml:1:9: No schema file/],
  ["a key is unknown", { "subgraph.yaml": "modles: {}" }, /yaml:1:1: .* Did you mean "models"/],
  ["a type is unknown", { "subgraph.yaml": "models: { Usr: string }" }, /Did you mean "User"/],
  [
    "a field is unknown",
    { "subgraph.yaml": "models: { User: { fields: { nmae: { batch: true } } } }" },
    /"nmae" is not a field of "User". Did you mean "name"/,
  ],
  [
    "an input's field is renamed",
    {
      "subgraph.yaml": "models: { Filter: { fields: { id: { name: _id } } } }",
      "filter.graphql": "input Filter { id: ID }",
    },
    /yaml:1:\d+: "Filter" is an input/,
  ],
  [
    "a scalar is unknown",
    { "subgraph.yaml": "scalars: { Cash: number }" },
    /"Cash" is not a scalar/,
  ],
  [
    "a model's file is missing",
    { "schema.graphql": `${SCHEMA}\nextend type User @tsModel(type: "./db.js#Row")` },
    /schema\.graphql:2:33: "\.\/db\.js#Row" names no file/,
  ],
  [
    "a model is not exported",
    { "subgraph.yaml": "context: ./db.js#Row", "db.ts": "interface Row {}" },
    /yaml:1:10: .* does not export/,
  ],
  [
    "a generic type has no arguments",
    { "subgraph.yaml": "context: ./db.js#Row", "db.ts": "export interface Row<Id> { id: Id }" },
    /yaml:1:10: .* names a generic type/,
  ],
  ["a type cannot be read", { "subgraph.yaml": "context: ./db.js" }, /is not a type/],
  ["an autobind module is missing", { "subgraph.yaml": "autobind: ./db.js" }, /no module "\.\/db/],
  ["the resolvers do not parse", { "resolvers.ts": "\nconst a = {" }, /resolvers\.ts:2:12: /],
  ["the resolvers are private", { "resolvers.ts": "const resolvers = {};" }, /has to be exported/],
  [
    "a file is in the way",
    { "generated/types.ts": "// Mine." },
    /types\.ts: This was not generated/,
  ],
  [
    "generated files would mix with the user's",
    { "subgraph.yaml": "generated: ." },
    /1:12: .* of its own/,
  ],
  [
    "the resolvers would be among generated files",
    { "subgraph.yaml": "resolvers: generated/types.ts" },
    /"generated" must be a folder of its own/,
  ],
  [
    "a rule sends stubs where they would not be found again",
    { "subgraph.yaml": "stubs: { rules: [{ match: '*', file: ../a.ts }] }" },
    /yaml:1:38: Stubs cannot go to "\.\.\/a\.ts"/,
  ],
  [
    "a rule sends stubs to a file that is taken for a test",
    { "subgraph.yaml": "stubs: { rules: [{ match: '*', file: api.spec.ts }] }" },
    /Stubs cannot go to "api\.spec\.ts"/,
  ],
  ["a plugin is missing", { "subgraph.yaml": "plugins: [./no.js]" }, /yaml:1:11: .* no such file/],
  [
    "a plugin is not one",
    { "subgraph.yaml": "plugins: [./p.mjs]", "p.mjs": "export default 1" },
    /default export must be/,
  ],
  [
    "a plugin writes among the user's files",
    {
      "subgraph.yaml": "plugins: [./p.mjs]",
      "p.mjs": 'export default { name: "p", generateCode: () => [{ path: "../a", content: "" }] }',
    },
    /may only write generated files/,
  ],
])("when %s, it says where and changes no file", async (_name, files, message) => {
  const subgraph = subgraphWith({ "schema.graphql": SCHEMA, ...files });
  const before = subgraph.snapshot();
  await expect(subgraph.generate()).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
  expect(subgraph.snapshot()).toEqual(before);
});

test("a plugin's hooks run in order, and what it resolves needs no stub", async () => {
  const subgraph = subgraphWith({
    "subgraph.yaml": "plugins: [{ module: ./plugin.ts, options: { field: late } }]",
    "schema.graphql": 'type Query { mine: Int } type User @key(fields: "id") { id: ID! a: Int }',
    "plugin.ts": `export default ({ field }: { field: string }) => {
      const calls = new Set<string>();
      return {
        name: "test",
        injectSourcesEarly: () => void calls.add("early"),
        injectSourcesLate: () => (calls.add("late"), "extend type Query { " + field + ": Int }"),
        mutateConfig: (config) => { calls.add("config"); config.entity_resolver_multi = true; },
        resolvers: () => ({ Query: { late: () => 1 }, Entity: { findManyUserById: () => [] } }),
        generateCode: ({ entities }) =>
          [{ path: "calls.txt", content: [...calls, entities.get("User").multi].join() }],
      };
    };`,
  });
  expect((await subgraph.generate()).stubs).toEqual(["Query.mine"]);
  expect(subgraph.read("generated/calls.txt")).toBe("early,late,config,true");
  expect(subgraph.read("generated/types.ts")).toContain("findManyUserById?:");
});

test("--check fails on drift and writes nothing, but takes converted line ends", async () => {
  const subgraph = subgraphWith({ "schema.graphql": SCHEMA });
  await subgraph.generate();
  subgraph.write(
    "generated/types.ts",
    subgraph.read("generated/types.ts").replaceAll("\n", "\r\n"),
  );
  expect((await subgraph.generate({ check: true })).changed).toEqual([]);

  subgraph.write("schema.graphql", `${SCHEMA} extend type Query { more: Int }`);
  const before = subgraph.snapshot();
  const { status, stderr } = await sennit(["generate", "--check"], { cwd: subgraph.folder });
  expect(status).toBe(1);
  expect(stderr).toContain('resolvers.ts: This is out of date. Run "sennit generate".');
  expect(subgraph.snapshot()).toEqual(before);
});

test("watching follows new files, and outlives a fault", async () => {
  const subgraph = subgraphWith({ "schema.graphql": SCHEMA });
  const outcomes: any[] = [];
  const stop = new AbortController();
  const watching = watchSubgraph(subgraph.folder, (outcome) => outcomes.push(outcome), stop.signal);
  onTestFinished(() => {
    stop.abort();
    return watching;
  });
  const reported = (outcome: object) =>
    vi.waitFor(() => expect(outcomes).toContainEqual(expect.objectContaining(outcome)), 30_000);

  await reported({ stubs: ["Query.user"] });
  subgraph.write("more.graphql", "extend type Query {");
  await reported({ message: expect.stringContaining("more.graphql:1:20") });
  subgraph.write("more.graphql", "extend type Query { more: Int }");
  await reported({ stubs: ["Query.more"] });
});

// In a process of its own, since the test runner has its own module cache.
test("an edited CommonJS plugin is loaded again", async () => {
  const subgraph = subgraphWith({
    "schema.graphql": SCHEMA,
    "subgraph.yaml": "plugins: [./p.cjs]",
  });
  const generator = pathToFileURL(join(ROOT, "dist/subgraph-kit/generator/index.js"));
  const script = `import { writeFileSync } from "node:fs";
    import { generate } from "${generator}";
    for (const content of ["old", "new"]) {
      const files = JSON.stringify([{ path: "p.txt", content }]);
      writeFileSync("p.cjs", 'module.exports = { name: "p", generateCode: () => ' + files + " };");
      await generate();
    }`;
  const cwd = subgraph.folder;
  await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], { cwd });
  expect(subgraph.read("generated/p.txt")).toBe("new");
});
