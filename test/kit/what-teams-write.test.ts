import { describe, expect, it } from "vitest";
import { buildSubgraph } from "../../subgraph-kit/index.js";
import { build, EXECUTORS, errorsOf, serve } from "./kit.js";

describe.each(EXECUTORS)("under %s", (_name, using) => {
  it("an ID, an Int or a Float may be a bigint", async () => {
    const Query = { id: () => 2n ** 60n, ids: async () => [1n, Promise.resolve(2n)], n: () => 3n };
    const schema = build("type Query { id: ID, ids: [ID], n: Int }", { resolvers: { Query } });
    expect(await using(schema)("{ id ids n }")).toEqual({
      data: { id: "1152921504606846976", ids: ["1", "2"], n: 3 },
    });
  });

  it("a DateTime may be a time as SQL prints it", async () => {
    const times = ["10:00:00+00", "15:30:00.000123+05:30", "02:00:00-08", "10:00:00"];
    const at = () => [...times.map((time) => `2024-01-01 ${time}`), "2024-02-30 10:00:00+00"];
    const schema = build("scalar DateTime type Query { at: [DateTime] }", {
      resolvers: { Query: { at } },
    });
    const { data } = await using(schema)("{ at }");
    expect(data.at).toEqual([...times.map(() => "2024-01-01T10:00:00.000Z"), null]);
  });

  it("a DateTime may be a date alone", async () => {
    const resolvers = { Query: { at: () => "2024-01-01" } };
    const schema = build("scalar DateTime type Query { at: DateTime }", { resolvers });
    expect((await using(schema)("{ at }")).data.at).toBe("2024-01-01T00:00:00.000Z");
  });

  it("a type inherits the resolvers of its interfaces, the nearest first", async () => {
    const sdl = `interface Node { name: String } interface Pet implements Node { name: String }
      type Rock implements Node { name: String } type Cat implements Node & Pet { name: String }
      type Dog implements Node & Pet { name: String } type Query { all: [Node] }`;
    const resolvers = {
      Query: { all: () => ["Rock", "Cat", "Dog"].map((__typename) => ({ __typename })) },
      ...Object.fromEntries(["Node", "Pet", "Dog"].map((type) => [type, { name: () => type }])),
    };
    const { data } = await using(build(sdl, { resolvers }))("{ all { name } }");
    expect(data.all.map(({ name }: any) => name)).toEqual(["Node", "Pet", "Dog"]);
  });
});

it("@oneOf needs no declaration, is enforced, and is published with one", async () => {
  const sdl = "input By @oneOf { id: ID, sku: ID } type Query { find(by: By!): String }";
  const { ask } = await serve(sdl, {
    resolvers: { Query: { find: (_: unknown, { by }: any) => by.id } },
  });
  const query = "query ($by: By!) { find(by: $by) }";
  expect(await ask(query, { by: { id: 1 } })).toEqual({ data: { find: "1" } });
  expect(errorsOf(await ask(query, { by: { id: 1, sku: 2 } }))[0]?.[1]).toMatch(/exactly one/i);
  const { data } = await ask("{ _service { sdl } }");
  expect(data._service.sdl).toContain("directive @oneOf on INPUT_OBJECT");
});

describe("a slip in a schema", () => {
  const link = (version: string, imports = '"@key"') =>
    `extend schema @link(url: "https://specs.apollo.dev/federation/v${version}", import: [${imports}])`;
  const using = (directive: string) => `type A @key(fields: "id") { id: ID!, n: Int ${directive} }`;

  it.each([
    [link("2.9"), using('@requires(fields: "id")'), 'Add "@requires" to the "import" list'],
    [link("2.9"), using('@require(fields: "id")'), 'Did you mean "@requires"?'],
    [link("2.9", '"@key", { name: "@shareable", as: "@ours" }'), using("@shareable"), 'as "@ours"'],
    [link("2.0"), using("@authenticated"), "It came after federation 2.0"],
    ["", using("@shareable"), "start the schema with: extend schema @link"],
    ["", using("@zzz"), 'Declare it, as in "directive @zzz on'],
    ["directive @x on SCALAR", `extend scalar ID @x ${using("")}`, '"ID" is built into GraphQL'],
    [link("2.9", '"@key", "@external"'), using("@external"), 'Field "A.n" is marked @external'],
  ])("gets its place and its cure: %#", (header, sdl, message) => {
    const load = () => buildSubgraph({ typeDefs: `${header}\n${sdl}` });
    expect(load).toThrow(message);
    expect(load).toThrow(/^typeDefs:2:\d+: [^[]/);
  });
});
