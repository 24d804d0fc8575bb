import { describe, expect, onTestFinished, test } from "vitest";
import { loadSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
import { findRemainingStubs } from "../../subgraph-kit/generator/stubs/find-remaining-stubs.js";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { serve } from "../kit/kit.js";
import { startSennit } from "../support/cli.js";
import { clientOf } from "../support/client.js";
import { subgraphWith } from "./project.js";

const SCHEMA = "type Query { one: Int }";
const stub = (label: string) =>
  `(_root, _args, _context) => {\n throw new Error("${label} is not implemented yet.");\n}`;

async function answerOf(folder: string, query: string) {
  const { url, close } = await serveFolder(folder, { port: 0 });
  onTestFinished(() => close());
  return clientOf(url).query(query);
}

describe("stubs that are left", () => {
  test("are found with their places, wherever they have been moved", async () => {
    const { folder } = subgraphWith({
      "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      "resolvers.ts": `import { make } from "@/make"; import type {} from "./old.js";
        export const resolvers = { Query: { ...make(),
          b() { throw new Error('Query.b is not implemented yet.') },
          c: (root) => { if (root) return 1; throw new Error("Query.c is not implemented yet."); },
          d: () => 1, // throw new Error("Query.d is not implemented yet.");
        } };`,
      "src/make.ts": `\nexport const make = () => ({ a: ${stub("Query.a")} });`,
      "old.ts": `export const e = ${stub("Query.e")};`,
    });
    const stubs = await findRemainingStubs(await loadSubgraphConfig(folder));
    expect(
      stubs.map(({ label, place }) => [label, place?.file.split("/").at(-1), place?.line]),
    ).toEqual([
      ["Query.b", "resolvers.ts", 3],
      ["Query.a", "make.ts", 2],
    ]);
  });

  test("are named when a subgraph starts, unless a later map replaces them", async () => {
    const throwing = (label: string) => new Function(`return ${stub(label)}`)();
    const { logs } = await serve(
      "directive @auth on FIELD_DEFINITION type Query { a: Int @auth, b: Int } type Subscription { c: Int }",
      {
        resolvers: [
          { Query: { a: throwing("Query.a"), b: throwing("Query.b") } },
          { Query: { b: () => 1 }, Subscription: { c: { subscribe: throwing("Subscription.c") } } },
        ],
        directives: { auth: throwing("@auth") },
      },
    );
    expect(logs[0].msg).toBe("These are still stubs, which throw: Subscription.c, Query.a, @auth.");
  });
});

describe("when an edit of the schema is undone", () => {
  const MORE = `directive @auth on FIELD_DEFINITION
    type Query { one: Int, two: Int @auth } type Subscription { three: Int }
    type Book @key(fields: "id") @entityResolver(multi: true) { id: ID!, title: String }`;
  const before = [
    "export const directives = {",
    "};",
    "export const resolvers = {",
    "  Query: {",
    "    one: () => 1, // mine",
    "  },",
    "};",
    "",
  ];

  test.each(["\n", "\r\n"])("its stubs go, and the file is as it was", async (lineEnd) => {
    const subgraph = subgraphWith({ "schema.graphql": MORE, "resolvers.ts": before.join(lineEnd) });
    expect((await subgraph.generate()).stubs).toHaveLength(4);
    subgraph.write("schema.graphql", SCHEMA);
    expect((await subgraph.generate()).warnings).toEqual([]);
    expect(subgraph.read("resolvers.ts")).toBe(before.join(lineEnd));
  });

  test("a stub that the user has touched stays", async () => {
    const subgraph = subgraphWith({ "schema.graphql": "type Query { one: Int, two: Int }" });
    await subgraph.generate();
    const touched = subgraph.read("resolvers.ts").replace(/throw.*two/, "// Ask Bo.\n$&");
    subgraph.write("resolvers.ts", touched);
    subgraph.write("schema.graphql", SCHEMA);
    expect((await subgraph.generate()).warnings[0]?.message).toMatch('"Query.two" matches nothing');
    expect(subgraph.read("resolvers.ts")).toBe(touched);
  });

  test("a stub may go as another comes", async () => {
    const subgraph = subgraphWith({
      "schema.graphql": "type Query { one: Int, new: Int } type Mutation { three: Int }",
      "resolvers.ts": `export const resolvers = { Query: { one: () => 1, old: ${stub("Query.old")} }, Gone: { a: ${stub("Gone.a")} } };`,
    });
    expect(await subgraph.generate()).toMatchObject({
      stubs: ["Query.new", "Mutation.three"],
      warnings: [],
    });
    expect(await answerOf(subgraph.folder, "{ one }")).toEqual({ data: { one: 1 } });
  });
});

describe("resolvers that are exported", () => {
  const MAP = "{ Query: { one: () => 1 } }";

  test.each([
    `export default ${MAP};`,
    `const resolvers = ${MAP}; export default resolvers;`,
    `const all = ${MAP} satisfies object; export { all as default };`,
  ])("as in `%s` get the stubs, and are served", async (code) => {
    const files = { "schema.graphql": "type Query { one: Int, two: Int }", "resolvers.ts": code };
    const subgraph = subgraphWith(files);
    expect(await subgraph.generate()).toMatchObject({ stubs: ["Query.two"], warnings: [] });
    expect(await answerOf(subgraph.folder, "{ one }")).toEqual({ data: { one: 1 } });
  });

  test.each([
    `export const resolver = ${MAP};`,
    "export const Query = { one: () => 1 };",
    `export default { resolvers: ${MAP} };`,
  ])("as in `%s` are refused, and nothing is written", async (code) => {
    const subgraph = subgraphWith({ "schema.graphql": SCHEMA, "resolvers.ts": code });
    const before = subgraph.snapshot();
    await expect(subgraph.generate()).rejects.toThrow(
      /resolvers.ts:1:\d+: "Query.one" is written here/,
    );
    expect(subgraph.snapshot()).toEqual(before);
  });

  test("beside stubs that are served in their place are reported", async () => {
    const code = `export default ${MAP};\nexport const resolvers = { Query: { one: ${stub("Query.one")} } };`;
    const { warnings } = await subgraphWith({
      "schema.graphql": SCHEMA,
      "resolvers.ts": code,
    }).generate();
    expect(warnings).toMatchObject([
      { message: expect.stringMatching("not served"), place: { line: 1 } },
    ]);
  });
});

test("a finder of the other form gets no stub that would answer in its place", async () => {
  const { generate, read } = subgraphWith({
    "schema.graphql": 'type Book @key(fields: "id") { id: ID!, title: String }',
    "resolvers.ts": "export const resolvers = { Entity: { findManyBookById: () => [] } };",
  });
  expect(await generate()).toMatchObject({ stubs: [], warnings: [] });
  expect(read("generated/types.ts")).toContain("findManyBookById: $.MultiFinder<");
});

describe("a directive with no handler", () => {
  const schema = `directive @goField(forceResolver: Boolean) on FIELD_DEFINITION
    directive @cacheControl(maxAge: Int) on FIELD_DEFINITION
    directive @note on FIELD_DEFINITION directive @signedIn on FIELD_DEFINITION
    type Query { one: Int @goField @cacheControl(maxAge: 30) @note, two: Int @signedIn }`;
  const working = "export const resolvers = { Query: { one: () => 1, two: () => 2 } };";

  test("breaks no field that worked, and opens no guarded one", async () => {
    const subgraph = subgraphWith({
      "subgraph.yaml": "server: { log: { level: silent } }",
      "schema.graphql": schema,
      "resolvers.ts": working,
    });
    expect(await subgraph.generate()).toMatchObject({
      stubs: ["@signedIn"],
      warnings: [{ message: expect.stringMatching('"@note" has no handler'), place: { line: 3 } }],
    });
    expect((await answerOf(subgraph.folder, "{ one two }")).data).toEqual({ one: 1, two: null });
  });

  test("gets a stub while nothing works yet, unless it is another tool's", async () => {
    const subgraph = subgraphWith({ "schema.graphql": schema });
    expect((await subgraph.generate()).stubs).toEqual([
      "Query.one",
      "Query.two",
      "@note",
      "@signedIn",
    ]);
    expect(await subgraph.generate()).toMatchObject({ changed: [], warnings: [] });
  });

  test("loses a stub that it never needed", async () => {
    const handlers = `export const directives = { goField: ${stub("@goField")} };`;
    const subgraph = subgraphWith({ "schema.graphql": schema, "resolvers.ts": working + handlers });
    await subgraph.generate();
    expect(subgraph.read("resolvers.ts")).not.toContain("goField");
  });
});

test.each([
  "",
  "# Soon.\n",
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.9")',
])("the schema %j is refused as empty", async (text) => {
  const { generate } = subgraphWith({ "schema.graphql": text });
  await expect(generate()).rejects.toThrow("schema.graphql: The schema is empty.");
});

test.each([
  ['"hook". Did you mean "hooks"?', SCHEMA, "export const hook = {};"],
  ['"createContext". Did you mean "context"?', SCHEMA, "export function createContext() {}"],
  ['"@auth" guards nothing', `${SCHEMA} directive @auth on ENUM enum Grade @auth { A }`, ""],
])("a check that would never run is reported as %s", async (message, schema, code) => {
  const { folder, generate } = subgraphWith({
    "schema.graphql": schema,
    "resolvers.ts": `export const resolvers = { Query: { one: () => 1 } }; ${code}`,
  });
  expect((await generate()).warnings).toMatchObject([
    { message: expect.stringContaining(message), place: { line: 1 } },
  ]);
  const { printed } = startSennit(["serve", folder, "--port", "0"]);
  await printed(/does not use the export|guards nothing/);
});
