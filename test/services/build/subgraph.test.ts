import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { ROOT } from "../../support/checkout.js";
import { sennit } from "../../support/cli.js";
import { folderWith } from "../../support/folder.js";
import { built, filesOf, filesWith, packagesOf, run } from "./built.js";

const HELLO = {
  "subgraph.yaml": "",
  "schema.graphql": "type Query { hello: String }",
  "resolvers.ts": 'export const resolvers = { Query: { hello: () => "hi" } };',
};

it("builds an example in under 5 MB, with no packages", async () => {
  const { folder, stderr } = await built(join(ROOT, "examples/shop/inventory"));
  expect(stderr).toBe("");
  expect(filesOf(folder)).toEqual([
    "built-files.json",
    "server.mjs",
    "server.mjs.map",
    "subgraph.yaml",
  ]);
  const sizes = filesOf(folder).map((file) => statSync(join(folder, file)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(5_000_000);

  const { query, child, exited } = await run(folder);
  const published = readFileSync(
    join(ROOT, "examples/shop/inventory/generated/schema.graphql"),
    "utf8",
  );
  expect(published).toContain((await query("{ _service { sdl } }")).data._service.sdl);
  child.kill("SIGTERM");
  expect(await exited).toMatchObject({ status: 0 });
});

it("holds a subgraph's modules, files and tsconfig, and reads its variables as it starts", async () => {
  const source = folderWith({
    "shared/schema.graphql": "scalar Password scalar DateTime",
    "shop/tsconfig.json": JSON.stringify({
      compilerOptions: {
        paths: { "@/*": ["./src/*"] },
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      },
    }),
    "shop/subgraph.yaml": `
      schema: [schema.graphql, ../shared/*.graphql]
      lifecycle: src/pool.ts
      plugins: [{ module: ./plugin.js, options: { token: "\${env.TOKEN}" } }]
      build: { include: src/*.txt }
      server: { graphiql: true, introspection: "\${env.INTROSPECT}" }`,
    "shop/schema.graphql":
      "type Query { all: [String] at: DateTime hash(of: Password!): String fail: Int }",
    "shop/motto.txt": "motto",
    "shop/plugin.ts": `import { readFileSync } from "node:fs";
      export default ({ token }: any, motto = "") => ({
        name: "token",
        open: ({ resolvePath }: any) => void (motto = readFileSync(resolvePath("motto.txt"), "utf8")),
        injectSourcesEarly: () => "extend type Query { token: String }",
        resolvers: () => ({ Query: { token: () => motto + " " + token } }),
      });`,
    "shop/src/note.txt": "note",
    "shop/src/pool.ts": `import { readFile } from "node:fs/promises";
      export let note = "";
      export const start = async () => (note = await readFile(new URL("note.txt", import.meta.url), "utf8"));`,
    "shop/resolvers.ts": `import { note } from "@/pool.js";
      let decorated: unknown;
      const mark = (_target: object, name: unknown) => void (decorated = name);
      class Source { @mark size() {} }
      export const resolvers = { Query: {
        all: () => [note, decorated, Source.name],
        at: () => new Date(0),
        hash: (_: unknown, { of }: any) => of.hash(),
        fail: () => { throw new Error("On line nine."); },
      } };`,
  });
  const { folder, stderr } = await built(join(source, "shop"), { TOKEN: "secret-of-the-build" });
  rmSync(source, { recursive: true });
  expect(stderr).toContain('cannot honour "emitDecoratorMetadata"');
  expect(filesWith(folder, "secret-of-the-build")).toEqual([]);
  expect(packagesOf(folder).filter((name) => !name.startsWith("@node-rs/argon2"))).toEqual([]);

  const { query, url, printed } = await run(folder, {
    env: { TOKEN: "live", INTROSPECT: "FALSE" },
  });
  expect((await query('{ all at token hash(of: "a") fail }')).data).toEqual({
    all: ["note", "size", "Source"],
    at: "1970-01-01T00:00:00.000Z",
    token: "motto live",
    hash: expect.stringMatching(/^\$argon2id/),
    fail: null,
  });
  await printed(/On line nine.\\n +at [^\\]*resolvers\.ts:9:\d+/);
  expect((await query("{ __schema { types { name } } }")).data).toBeUndefined();
  expect((await fetch(new URL("/graphiql/graphiql.js", url))).status).toBe(200);

  const unset = await sennit([], { main: join(folder, "server.mjs"), env: { TOKEN: "live" } });
  expect(unset).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"INTROSPECT" is not set'),
  });
});

it("takes SQLite's driver along, and leaves the database where it is", async () => {
  const source = folderWith({
    "subgraph.yaml": "sources: { sql: { hooks: hooks.ts } }",
    "schema.graphql": 'type Book @table(operations: [LIST]) @key(fields: "id") { id: Int! }',
    "hooks.ts": `export const tables = {};
      export const connected = (db: any) => db.insertInto("books").values({ id: 7 }).execute();`,
  });
  await sennit(["db", "apply", source]);
  const { folder } = await built(source);
  expect(packagesOf(folder)).toEqual(["better-sqlite3", "bindings", "file-uri-to-path"]);
  expect(filesOf(folder).filter((file) => /\.(sqlite|c|o)$/.test(file))).toEqual([]);

  const { query, url } = await run(folder, { cwd: source });
  expect(await query("{ books { id } }")).toEqual({ data: { books: [{ id: 7 }] } });
  expect((await fetch(new URL("/ready", url))).status).toBe(200);
});

it("serves GraphQL and OpenAPI sources, whose address it first hears as it starts", async () => {
  const service = createServer(async (request, response) => {
    await request.toArray();
    const body = request.url === "/graphql" ? { data: { city: "Oslo" } } : { degrees: 4 };
    response.setHeader("content-type", "application/json").end(JSON.stringify(body));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void service.close());
  const schema = { type: "object", properties: { degrees: { type: "integer" } } };
  const responses = { 200: { description: "", content: { "application/json": { schema } } } };
  const source = folderWith({
    "api.json": JSON.stringify({
      openapi: "3.0.0",
      info: { title: "Weather", version: "1" },
      paths: { "/weather": { get: { operationId: "weather", responses } } },
    }),
    "trips/subgraph.yaml": `
      schema: []
      sources:
        graphql: { cities: { url: "\${env.ORIGIN}/graphql", schema: service/cities.graphql } }
        openapi: { weather: { url: "\${env.ORIGIN}", document: ../api.json } }`,
    "trips/service/cities.graphql": "type Query { city: String }",
  });
  const { folder } = await built(join(source, "trips"));
  rmSync(source, { recursive: true });
  expect(packagesOf(folder)).toEqual([]);

  const ORIGIN = `http://127.0.0.1:${(service.address() as AddressInfo).port}`;
  const { query } = await run(folder, { env: { ORIGIN } });
  expect(await query("{ city weather { degrees } }")).toEqual({
    data: { city: "Oslo", weather: { degrees: 4 } },
  });
});

it("copies a package that the config names, with the versions that it needs", async () => {
  const pack = (path: string, code: string, ...needs: string[]) => ({
    [`node_modules/${path}/package.json`]: JSON.stringify({
      dependencies: Object.fromEntries(needs.map((name) => [name, "*"])),
    }),
    [`node_modules/${path}/index.js`]: `module.exports = ${code};`,
  });
  const source = folderWith({
    ...HELLO,
    ...pack(
      "reader",
      'require("fs").readFileSync(__dirname + "/a.txt") + require("b") + require("c")',
      "b",
      "c",
    ),
    "node_modules/reader/a.txt": "a",
    ...pack("b", '"b1"'),
    ...pack("c", 'require("b")', "b"),
    ...pack("c/node_modules/b", '"b2"'),
    ...pack("dialects", '(name) => name && require("not-installed")'),
    "subgraph.yaml": "build: { external: reader }",
    "resolvers.ts": `import text from "reader"; import dialect from "dialects";
      export default { Query: { hello: () => text + dialect("") } };`,
  });
  const { folder } = await built(source);
  expect(await (await run(folder)).query("{ hello }")).toEqual({ data: { hello: "ab1b2" } });
});

it("replaces an earlier build, unless it fails or would remove a user's file", async () => {
  const cwd = folderWith({ ...HELLO, "subgraph.yaml": "server: { graphiql: true }" });
  const build = (...args: string[]) => sennit(["build", ...args], { cwd });
  const server = () => readFileSync(join(cwd, "dist/server.mjs"), "utf8");
  expect(await build()).toMatchObject({ status: 0 });

  writeFileSync(join(cwd, "subgraph.yaml"), "");
  expect(await build()).toMatchObject({ status: 0 });
  expect(existsSync(join(cwd, "dist/assets"))).toBe(false);
  const before = server();

  writeFileSync(join(cwd, "resolvers.ts"), '\nimport "./missing.js";');
  expect(await build()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^resolvers.ts:2: Could not resolve "\.\/missing.js"/),
  });

  writeFileSync(join(cwd, "dist/data.sqlite"), "mine");
  expect((await build()).stderr).toContain('"data.sqlite" in it is not from a build');
  expect(await build("--output", ".")).toMatchObject({ status: 1 });
  expect(await build("--output", "schema.graphql")).toMatchObject({ status: 1 });
  expect(server() === before).toBe(true);
  expect(readdirSync(cwd).sort()).toEqual(["dist", ...Object.keys(HELLO)].sort());
});

it("refuses stubs, and writes nothing", async () => {
  const cwd = folderWith({ ...HELLO, "resolvers.ts": "export const resolvers = {};" });
  await sennit(["generate"], { cwd });
  const { status, stderr } = await sennit(["build"], { cwd });
  expect(stderr).toMatch(/^resolvers.ts:\d+:\d+: "Query.hello" is still a stub/);
  expect([status, existsSync(join(cwd, "dist"))]).toEqual([1, false]);
});

it.each([
  ['"Query.helo" matches nothing', "", "export const resolvers = { Query: { helo() {} } };"],
  ["is written here, but is not served", "", "export const resolver = { Query: { hello() {} } };"],
  ['"@club" has no handler', "@club", HELLO["resolvers.ts"]],
  ['"@auth" is not written', "@auth", HELLO["resolvers.ts"]],
])("refuses a subgraph of which it can say that %s", async (message, directive, code) => {
  const source = folderWith({
    ...HELLO,
    "schema.graphql": `directive @club on FIELD_DEFINITION directive @auth on FIELD_DEFINITION
      type Query { hello: String ${directive} }`,
    "resolvers.ts": code,
  });
  expect(await sennit(["build", source])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(source, "dist"))).toBe(false);
});
