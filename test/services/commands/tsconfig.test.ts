import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { sennit, startSennit } from "../../support/cli.js";
import { clientOf } from "../../support/client.js";
import { folderWith } from "../../support/folder.js";

const SHOP = {
  "base.json": `{ // A comment, as tsconfig allows.
    "compilerOptions": { "experimentalDecorators": true, "jsx": "react", "jsxFactory": "tag" } }`,
  "shop/tsconfig.json": JSON.stringify({
    extends: "../base.json",
    compilerOptions: { paths: { "@/*": ["./src/*"] }, emitDecoratorMetadata: true },
  }),
  "shop/subgraph.yaml": "",
  "shop/schema.graphql": "type Query { hello: String }",
  "shop/src/markup.tsx": `const tag = (name: string) => name;
    export const markup = <b />;`,
  "shop/resolvers.ts": `import { markup } from "@/markup.js";
    let decorated: unknown;
    const note = (_target: object, name: unknown) => void (decorated = name);
    class Shelf { @note size() {} }
    export const resolvers = { Query: { hello: () => [markup, decorated, Shelf.name].join() } };`,
};

it.each(["module", "commonjs"])(
  "serves a package of type %s under its own tsconfig, from another folder",
  async (type) => {
    const cwd = folderWith({ ...SHOP, "package.json": JSON.stringify({ type }) });
    const { printed, output } = startSennit(["serve", "shop", "--port", "0"], { cwd });
    const [, url] = await printed(/ready at ([^"]+)/);
    expect(await clientOf(url!).query("{ hello }")).toEqual({ data: { hello: "b,size,Shelf" } });
    expect(output.stderr).toMatch(/shop\/tsconfig.json: Sennit cannot honour .."?emitDecoratorM/);
  },
);

it.each(["module", "commonjs"])(
  "gives an alias each subgraph's own meaning in one process, in a package of type %s",
  async (type) => {
    const subgraph = (name: string) => ({
      [`${name}/tsconfig.json`]: '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      [`${name}/subgraph.yaml`]: 'plugins: ["@/plugin.js"]',
      [`${name}/schema.graphql`]: `type Query { ${name}: String }`,
      [`${name}/src/name.ts`]: `export const name: string = "I am ${name}";`,
      [`${name}/src/plugin.ts`]: `import { name } from "@/name.js";
        export default { name, generateCode: () => [{ path: "name.txt", content: name }] };`,
    });
    const entry = (name: string) => ({ schema: { file: `${name}/generated/schema.graphql` } });
    const cwd = folderWith({
      "package.json": JSON.stringify({ type }),
      "supergraph.yaml": JSON.stringify({ subgraphs: { a: entry("a"), b: entry("b") } }),
      ...subgraph("a"),
      ...subgraph("b"),
    });
    expect(await sennit(["generate"], { cwd })).toMatchObject({ status: 0 });
    for (const name of ["a", "b"]) {
      expect(readFileSync(join(cwd, name, "generated/name.txt"), "utf8")).toContain(`I am ${name}`);
    }
  },
);

it("names a tsconfig that cannot be read, and serves without it", async () => {
  const cwd = folderWith({
    "tsconfig.json": '{ "extends": "@company/tsconfig" }',
    "subgraph.yaml": "",
    "schema.graphql": "type Query { hello: String }",
    "resolvers.ts": "export const resolvers = {};",
  });
  const { printed, output } = startSennit(["serve", "--port", "0"], { cwd });
  await printed(/ready at/);
  expect(output.stderr).toMatch(/tsconfig.json: This cannot be read.*@company\/tsconfig/);
});

it("plans a database under the subgraph's tsconfig", async () => {
  const cwd = folderWith({
    "shop/tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    "shop/subgraph.yaml": 'sources: { sql: {} }\nplugins: ["@/plugin.js"]',
    "shop/schema.graphql": 'type Book @table @key(fields: "id") { id: Int! @note }',
    "shop/src/sdl.ts": 'export const sdl: string = "directive @note on FIELD_DEFINITION";',
    "shop/src/plugin.ts": `import { sdl } from "@/sdl.js";
      export default { name: "note", injectSourcesEarly: () => sdl };`,
  });
  expect(await sennit(["db", "plan", "shop"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/create table "books"/i),
  });
});

it("warns when a tsconfig's decorators do not reach the resolvers", async () => {
  const tsconfig = '{ "extends": "../base.json", "include": ["src"] }';
  const cwd = folderWith({ ...SHOP, "shop/tsconfig.json": tsconfig });
  const { stderr } = await sennit(["generate", "shop"], { cwd });
  expect(stderr).toContain('do not reach shop/resolvers.ts. Add that to "include".');
});
