import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { importModule } from "../../common/import-module.js";
import { LINK, subgraphWith } from "./project.js";

const SCHEMA = "type Query { one: Int two: Int }";

/** Whether `after` can be made from `before` by inserting alone. */
function onlyInserts(before: string, after: string) {
  let kept = 0;
  for (let at = 0; at < after.length; at++) if (after[at] === before[kept]) kept++;
  return kept === before.length;
}

async function load(folder: string, file = "resolvers.ts"): Promise<any> {
  return importModule(join(folder, file));
}

test("a first run writes stubs that fail loudly, and a second changes nothing", async () => {
  const subgraph = subgraphWith({
    "schema.graphql": `${LINK}
      directive @auth on FIELD_DEFINITION
      type Query { me: User @auth }
      type Subscription { joined: User }
      type User @key(fields: "id") { id: ID! name: String friends(first: Int): [User] }`,
  });
  expect((await subgraph.generate()).stubs).toEqual([
    "Query.me",
    "Subscription.joined",
    "User.friends",
    "Entity.findUserById",
    "@auth",
  ]);
  const { resolvers, directives } = await load(subgraph.folder);
  expect(resolvers.Query.me).toThrow("Query.me is not implemented yet.");
  expect(resolvers.Subscription.joined.subscribe).toThrow("Subscription.joined");
  expect(resolvers.Entity.findUserById).toThrow("Entity.findUserById");
  expect(directives.auth).toThrow("@auth is not implemented yet.");
  expect(await subgraph.generate()).toMatchObject({ changed: [], stubs: [], warnings: [] });
});

test("a stub follows the file's indentation, after its last member and comment", async () => {
  const subgraph = subgraphWith({
    "schema.graphql": SCHEMA,
    "resolvers.ts": "export const resolvers = {\n\tQuery: {\n\t\tone: () => 1 // why\n\t}\n}\n",
  });
  await subgraph.generate();
  expect(subgraph.read("resolvers.ts")).toBe(`export const resolvers = {
\tQuery: {
\t\tone: () => 1, // why
\t\ttwo: (_root, _args, _context) => {
\t\t\tthrow new Error("Query.two is not implemented yet.");
\t\t},
\t}
}
`);
});

test.each([
  ["one line", "export const resolvers = { Query: { one: () => 1 } };"],
  ["satisfies", "export const resolvers = { Query: { one: () => 1, } } as const satisfies object"],
  ["a method", "export const resolvers = { 'Query': { ['one']() { return 1; } /* } */ } };"],
  ["a helper", "const one = () => 1; const Query = { one }; export const resolvers = { Query };"],
  ["a spread", "const a = { one: () => 1 }; export const resolvers = { Query: { ...a } };"],
  ["a spread type", "const a = { Query: { one: () => 1 } }; export const resolvers = { ...a };"],
  ["a later export", "const all = { Query: { one: (() => 1) } }; export { all as resolvers };"],
  ["a frozen map", "export const resolvers = Object.freeze({ Query: { one: () => 1 } });"],
  ["wide text", "// 🪢 }\nexport const resolvers = { Query: { one: () => +/}/.test(`}`) } };"],
])("inserts beside %s", async (_name, before) => {
  const subgraph = subgraphWith({ "schema.graphql": SCHEMA, "resolvers.ts": before });
  expect(await subgraph.generate()).toMatchObject({ stubs: ["Query.two"], warnings: [] });
  expect(onlyInserts(before, subgraph.read("resolvers.ts"))).toBe(true);
  const { resolvers } = await load(subgraph.folder);
  expect(resolvers.Query.one()).toBe(1);
  expect(resolvers.Query.two).toThrow("not implemented");
});

test("any spacing and comments survive, and the result reads back as complete", async () => {
  const tokens = "export const resolvers = { Query : { one ( ) { return 1 } ¿ } ¿ } ;".split(" ");
  const gap = fc.constantFrom(" ", "\n", "\r\n\t", " /* , } */ ", " // }\n", "\n\n    ");
  const gaps = fc.array(gap, { minLength: tokens.length, maxLength: tokens.length });
  const subgraph = subgraphWith({ "schema.graphql": `${SCHEMA} type Mutation { three: Int }` });
  const property = fc.asyncProperty(gaps, fc.constantFrom("", ","), async (spaces, comma) => {
    const before = tokens.map((token, i) => token.replace("¿", comma) + spaces[i]).join("");
    subgraph.write("resolvers.ts", before);
    expect((await subgraph.generate()).stubs).toEqual(["Query.two", "Mutation.three"]);
    const after = subgraph.read("resolvers.ts");
    expect(onlyInserts(before, after)).toBe(true);
    const resolvers = new Function(`${after.replace("export", "")}; return resolvers`)();
    expect(Object.keys(resolvers.Query)).toEqual(["one", "two"]);
    expect(Object.keys(resolvers.Mutation)).toEqual(["three"]);
  });
  await fc.assert(property, { seed: 3, numRuns: 25 });
});

test.each([
  ["utf-8", (text: string) => Buffer.from(text)],
  ["utf-16le", (text: string) => Buffer.from(text, "utf16le")],
  ["utf-16be", (text: string) => Buffer.from(text, "utf16le").swap16()],
])("keeps CRLF, the byte-order mark and %s", async (encoding, encode) => {
  const before = "\uFEFF// é\r\nexport const resolvers = {\r\n  Query: {},\r\n};\r\n";
  const subgraph = subgraphWith({ "schema.graphql": SCHEMA, "resolvers.ts": encode(before) });
  await subgraph.generate();
  const bytes = readFileSync(join(subgraph.folder, "resolvers.ts"));
  const after = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  expect(after).toContain("Query.two is not implemented");
  expect(onlyInserts(before, after)).toBe(true);
  expect(after).not.toMatch(/[^\r]\n/);
});

test("follows imports, and inserts where the object is written", async () => {
  const subgraph = subgraphWith({
    "schema.graphql": SCHEMA,
    "resolvers.ts": 'import { Query } from "./all.js"; export const resolvers = { Query };',
    "all.ts": 'export * from "./query.js"; export * from "./all.js";',
    "query.ts": "export const Query = { one: () => 1 };",
  });
  const { changed } = await subgraph.generate();
  expect(changed.filter((file) => !file.startsWith("generated"))).toEqual(["query.ts"]);
});

test("adds nothing that could replace a resolver it cannot see", async () => {
  const before = "export const resolvers = { Query: { ...makeQueries() } };";
  const subgraph = subgraphWith({ "schema.graphql": SCHEMA, "resolvers.ts": before });
  const { warnings } = await subgraph.generate();
  expect(subgraph.read("resolvers.ts")).toBe(before);
  expect(warnings).toMatchObject([
    { message: expect.stringMatching(/No stubs .* "Query"/), place: { column: 37 } },
  ]);
});

test("adds no export that would shadow one from a package or a path alias", async () => {
  const before = 'export * from "./all.js";';
  const subgraph = subgraphWith({
    "schema.graphql": "directive @auth on FIELD_DEFINITION type Query { one: Int @auth }",
    "resolvers.ts": before,
    "all.ts": 'export type * from "types";\nexport * from "@/resolvers";',
  });
  const { warnings } = await subgraph.generate();
  expect(subgraph.read("resolvers.ts")).toBe(before);
  expect(warnings).toMatchObject([
    { message: expect.stringMatching(/No stubs .* "Query"/), place: { line: 2 } },
    { message: expect.stringMatching(/No stubs .* "directives"/), place: { line: 2 } },
  ]);
});

test.each(["shared", "{ ...shared }"])(
  "an object that another type has as %s gets only the stubs that both need",
  async (other) => {
    const subgraph = subgraphWith({
      "schema.graphql": `type A { both(n: Int): Int, name(short: Boolean): String }
        type B { both(n: Int): Int, name: String }`,
      "resolvers.ts": `const shared = {}; export const resolvers = { A: shared, B: ${other} };`,
    });
    const { stubs, warnings } = await subgraph.generate();
    expect(stubs).toEqual(["A.both", "B.both"]);
    expect(warnings).toMatchObject([
      { message: 'No stub was added for "A.name", because "B" uses this object too.' },
    ]);
    expect(subgraph.read("resolvers.ts")).not.toContain("name");
  },
);

test("a removed field is reported, and nothing of the user's moves", async () => {
  const before = `function helper() { return 2; }
export const resolvers = {
  Query: { one: () => 1, two: helper },
  Gone: {},
};`;
  const subgraph = subgraphWith({ "schema.graphql": SCHEMA, "resolvers.ts": before });
  subgraph.write("schema.graphql", "type Query { one: Int }");
  const { warnings } = await subgraph.generate();
  expect(subgraph.read("resolvers.ts")).toBe(before);
  expect(warnings.map(({ message, place }) => [place?.line, message])).toEqual([
    [3, '"Query.two" matches nothing in the schema, and was left as it is.'],
    [4, expect.stringContaining('"Gone" matches nothing')],
  ]);
});

test("a bound model gets stubs for the fields that it plainly lacks", async () => {
  const subgraph = subgraphWith({
    "subgraph.yaml": "autobind: models/*.ts",
    "schema.graphql": `type Query { a: A b: B c: C }
      type A { id: ID name: String extra: Int } type B { id: ID extra: Int } type C { id: ID }
      type D { id: ID }`,
    "models/base.ts": "export interface Base { id: string }",
    "models/all.ts": `import type { Base } from "./base.js";
      export interface A extends Readonly<Base> { name: string }
      export class B { constructor(readonly id: string) {} }
      export type C = ReturnType<typeof JSON.parse>;
      export class D {}
      export interface D extends Base {}`,
  });
  const { stubs } = await subgraph.generate();
  expect(stubs.filter((name) => !name.startsWith("Query"))).toEqual(["A.extra", "B.extra"]);
});

test("__resolveReference stands in for a finder", async () => {
  const subgraph = subgraphWith({
    "schema.graphql": 'type User @key(fields: "id") { id: ID! name: String }',
    "resolvers.ts": "export const resolvers = { User: { __resolveReference: (key) => key } };",
  });
  expect(await subgraph.generate()).toMatchObject({ stubs: [], warnings: [] });
  expect(subgraph.read("generated/types.ts")).toContain("findUserById?:");
});

test("a directive that is for the gateway, or for generation only, needs no handler", async () => {
  const subgraph = subgraphWith({
    "subgraph.yaml": "generation_only_directives: ['@column']",
    "schema.graphql": `${LINK} @link(url: "https://example.com/hint/v1.0", import: ["@hint"])
      @composeDirective(name: "@hint")
      directive @hint on FIELD_DEFINITION directive @column on FIELD_DEFINITION
      type Query { one: Int @hint @column }`,
  });
  expect((await subgraph.generate()).stubs).toEqual(["Query.one"]);
  expect(subgraph.read("generated/schema.graphql")).not.toContain("column");
});

test("a schema that declares federation's directives needs handlers only for its own", async () => {
  const subgraph = subgraphWith({
    "schema.graphql": `scalar _FieldSet
      directive @key(fields: _FieldSet!) repeatable on OBJECT | INTERFACE
      directive @external on FIELD_DEFINITION
      directive @entityResolver(multi: Boolean) on OBJECT
      directive @authenticated on FIELD_DEFINITION
      extend type User @key(fields: "id") @entityResolver(multi: true) {
        id: ID! @external
        name: String @authenticated
      }`,
  });
  expect((await subgraph.generate()).stubs).toEqual(["Entity.findManyUserById", "@authenticated"]);
});

describe("split resolvers", () => {
  const files = {
    "schema/users.graphql": "type Query { me: User } type User { name(short: Boolean): String }",
    "schema/orders.graphql": `extend type Query { orders: [Order] }
      extend type User { orders(first: Int): [Order] }
      type Order @key(fields: "id") { id: ID! total: Int }`,
  };
  const membersOf = async (folder: string, file?: string) =>
    Object.entries((await load(folder, file)).resolvers)
      .flatMap(([type, members]) => Object.keys(members!).map((name) => `${type}.${name}`))
      .sort();
  const ofOrders = ["Entity.findOrderById", "Query.orders", "User.orders"];

  test("go by schema file, and are served as one", async () => {
    const config = "stubs: { layout: per_schema_file }";
    const { folder, generate } = subgraphWith({ ...files, "subgraph.yaml": config });
    await generate();
    expect(await membersOf(folder, "resolvers/users.ts")).toEqual(["Query.me", "User.name"]);
    expect(await membersOf(folder, "resolvers/orders.ts")).toEqual(ofOrders);
    expect(await membersOf(folder)).toEqual([...ofOrders, "Query.me", "User.name"].sort());
    expect((await generate()).changed).toEqual([]);
  });

  test("go by the first rule that matches, and stay where the user put them", async () => {
    const { folder, generate } = subgraphWith({
      ...files,
      "subgraph.yaml": `stubs:
        rules: [{ match: [Order*, "*.orders"], file: shop/orders.ts }, { match: User, file: users }]`,
      "resolvers/mine.ts": "export const resolvers = { Query: { me: () => null } };",
    });
    await generate();
    expect(await membersOf(folder, "resolvers/shop/orders.ts")).toEqual(ofOrders);
    expect(await membersOf(folder, "resolvers/users.ts")).toEqual(["User.name"]);
    expect(await membersOf(folder)).toHaveLength(5);
  });

  test("refuse to join a class's instance, which would lose its methods", async () => {
    const { folder, generate } = subgraphWith({
      "subgraph.yaml": "stubs: { layout: per_schema_file }",
      "schema.graphql": SCHEMA,
      "resolvers/a.ts": "class Q { one() {} } export const resolvers = { Query: new Q() };",
      "resolvers/b.ts": "export const resolvers = { Query: { two: () => 2 } };",
    });
    await generate();
    await expect(load(folder)).rejects.toThrow('The resolvers of "Query" are in several files');
  });

  test("refuse a field that is written twice, or an entry module that would hide them", async () => {
    const me = "export const resolvers = { Query: { me: () => null } };";
    const split = { ...files, "subgraph.yaml": "stubs: { layout: per_schema_file }" };
    const twice = subgraphWith({ ...split, "resolvers/a.ts": me, "resolvers/b.ts": me });
    await expect(twice.generate()).rejects.toThrow(/b\.ts:1:37: "Query.me" is also written in/);
    const hiding = subgraphWith({ ...split, "resolvers.ts": me });
    await expect(hiding.generate()).rejects.toThrow('from "./generated/resolvers.js"');
  });
});

test.each(["export @entity class A {}", "export class A { constructor(@a.b().c d: string) {} }"])(
  "reads the decorators of %s",
  async (code) => {
    const subgraph = subgraphWith({ "schema.graphql": SCHEMA, "resolvers.ts": code });
    expect((await subgraph.generate()).stubs).toEqual(["Query.one", "Query.two"]);
  },
);

test("a CommonJS module gets no export that would break it", async () => {
  const code = "module.exports = { resolvers: {} };\n";
  const subgraph = subgraphWith({
    "subgraph.yaml": "resolvers: resolvers.cjs",
    "schema.graphql": "type Query { a: Int }",
    "resolvers.cjs": code,
  });
  const { warnings } = await subgraph.generate();
  expect(warnings).toMatchObject([{ message: expect.stringMatching(/^No stubs .* "Query"/) }]);
  expect(subgraph.read("resolvers.cjs")).toBe(code);
});

test("a module that is named without an extension is TypeScript", async () => {
  const subgraph = subgraphWith({
    "subgraph.yaml": "resolvers: src/index",
    "schema.graphql": "type Query { a: Int }",
  });
  await subgraph.generate();
  expect(subgraph.read("src/index.ts")).toContain("Query.a is not implemented yet.");
});
