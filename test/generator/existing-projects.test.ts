import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, compileStrictly, LINK, linkPackages, subgraphWith } from "./project.js";

const TYPES = 'import type { Resolvers, Shelf } from "./generated/types.js";';

test("code that runs compiles, and its likely slips do not", async () => {
  const subgraph = subgraphWith({
    "subgraph.yaml": "autobind: ./rows.js",
    "rows.ts": "export interface Cat { lives: number } export interface Dog { breed: string }",
    "schema.graphql": `${LINK}
      type Query { pets: [Pet!]!, shelves: [Shelf!]!, owner: User!, seat: Seat, box: Box, buyer: Buyer }
      union Pet = Cat | Dog
      interface Named { name(short: Boolean): String! }
      type Cat implements Named { lives: Int!, name(short: Boolean): String! }
      type Dog implements Named { breed: String!, name(short: Boolean): String! }
      type Shelf @key(fields: "id") { id: ID!, books: [String!]! }
      type Box { label: String! }
      type User @key(fields: "id", resolvable: false) { id: ID! }
      type Seat @key(fields: "user { id } row", resolvable: false) { user: User!, row: Int! }
      type Buyer @key(fields: "id") { id: ID!, code(length: Int): String }`,
    "resolvers.ts": `${TYPES}
      const shelves: Shelf[] = [{ id: "1" }];
      const booksOf = (shelf: Shelf) => [shelf.id];
      export const resolvers: Resolvers = {
        Query: {
          pets: () => [{ lives: 9 }, { breed: "Pug" }],
          shelves: () => shelves,
          owner: () => ({ id: 7 }),
          seat: () => ({ user: { id: 7 }, row: 1 }),
          // @ts-expect-error The resolver of Box.label reads the property.
          box: () => ({}),
          // @ts-expect-error Buyer.code is promised a string.
          buyer: () => ({ id: 7 }),
        },
        Pet: { __resolveType: (pet) => ("lives" in pet ? "Cat" : "Dog") },
        Named: { name: (pet, { short }) => ("breed" in pet && !short ? pet.breed : "Pet") },
        Shelf: { books: booksOf },
        Box: { label: (box) => box.label.trim() },
        Buyer: { code: ({ id }) => id.toUpperCase() },
      };
      const { Pet, Shelf: _, Named, ...rest } = resolvers;
      // @ts-expect-error Nothing else tells a pet's type.
      export const a: Resolvers = { ...rest, Named, Shelf: _ };
      // @ts-expect-error Nothing else gives a shelf's books.
      export const b: Resolvers = { ...rest, Named, Pet };`,
  });
  expect(await subgraph.generate()).toMatchObject({ stubs: [], warnings: [] });
  expect(await compileStrictly(subgraph.folder)).toBe("");
});

test("a CommonJS package compiles, with models from packages and a loader's options", async () => {
  const subgraph = subgraphWith({
    "package.json": "{}",
    "tsconfig.json": JSON.stringify({
      compilerOptions: {
        module: "node16",
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        types: ["node"],
      },
    }),
    "subgraph.yaml": "autobind: [shop-db, '@shop/built/rows']",
    "schema.graphql":
      "type Query { a: Product, b: Order } type Product { id: ID! } type Order { id: ID!, n: Int }",
    "db/package.json": '{ "name": "shop-db", "main": "src/index.ts" }',
    "db/src/index.ts": 'export * from "./product.js";',
    "db/src/product.ts": "export interface Product { id: number; cost: number }",
    "built/package.json": '{ "exports": { "./rows": { "types": "./dist/rows.d.ts" } } }',
    "built/dist/rows.d.ts": "export interface Order { id: number }",
    "resolvers.ts": `import type { Resolvers } from "./generated/types.js";
      const load = async (ids: readonly number[]) => ids.map((id) => ({ id, cost: 1 }));
      export const loaders = { product: { key: "id", load } };
      export const resolvers: Resolvers = {
        Query: {
          a: (_root, _args, _context, { loaders }) => loaders.product.load(1),
          // @ts-expect-error A row may be missing.
          b: async (_root, _args, _context, { loaders }) => ({ id: (await loaders.product.load(1)).id }),
        },
        Product: { id: (product) => product.cost },
      };`,
  });
  const at = (path: string) => join(subgraph.folder, path);
  linkPackages(subgraph.folder);
  await expect(subgraph.generate()).rejects.toThrow(
    'There is no module "shop-db". If it is a package',
  );
  mkdirSync(at("node_modules/@shop"));
  symlinkSync(at("db"), at("node_modules/shop-db"));
  symlinkSync(at("built"), at("node_modules/@shop/built"));
  expect((await subgraph.generate()).stubs).toEqual(["Order.n"]);
  expect(await compile(subgraph.folder)).toBe("");
});

test.each(["[id]", "(shop)", "{a,b}", "a+(b)"])("a folder called %s is a path", async (name) => {
  const subgraph = subgraphWith({
    "subgraph.yaml": JSON.stringify({
      schema: [`./${name}/*.graphql`, `!${name}/old*.graphql`],
      autobind: [`${name}/rows.js`],
    }),
    [`${name}/a.graphql`]: "type Query { a: A } type A { n: Int }",
    [`${name}/old.graphql`]: "broken",
    [`${name}/rows.ts`]: "export interface A {}",
  });
  expect((await subgraph.generate()).stubs).toEqual(["Query.a", "A.n"]);
});

test("a slip in `scalars` says what to write", async () => {
  const subgraph = subgraphWith({
    "schema.graphql": "scalar Slug type Query { id(slug: Slug): ID }",
  });
  subgraph.write("subgraph.yaml", "scalars: { ID: bigint }");
  expect((await subgraph.generate()).warnings[0]?.message).toMatch(
    "{ input: string, output: bigint }",
  );
  subgraph.write("subgraph.yaml", "scalars: { Slug: }");
  await expect(subgraph.generate()).rejects.toThrow(
    '"scalars.Slug" is not valid: expected a TypeScript type',
  );
});
