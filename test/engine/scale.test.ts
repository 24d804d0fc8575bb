import { describe, expect, it } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import type { SendFetch } from "../../gateway/executor/send-fetch.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";

const times = <Item>(count: number, make: (n: number) => Item) =>
  Array.from({ length: count }, (_, n) => make(n));

/** The engine with no sockets, over subgraphs whose answers `reply` makes up. */
function engineOver(sdls: Record<string, string>, reply: (request: any) => object, limits = {}) {
  const subgraphs = Object.entries(sdls).map(([name, sdl]) => ({ name, sdl, url: name }));
  const engine = new Engine(loadSupergraph(composeSubgraphs(subgraphs)), { limits });
  const send: SendFetch = async ({ body }) => ({
    status: 200,
    headers: {},
    body: Buffer.from(JSON.stringify(reply(JSON.parse(body.toString())))),
  });
  const plan = (query: string) => engine.plan(engine.read(query), { variables: {}, defer: true });
  const run = async (query: string) =>
    JSON.parse((await engine.execute(plan(query), { variables: {}, send })).body.toString());
  const stream = (query: string) => engine.executeDeferred(plan(query), { variables: {}, send });
  return { plan, run, stream };
}

it("runs thousands of non-null mutation fields that take turns between subgraphs", async () => {
  let runs = 0;
  const { run } = engineOver(
    { a: "type Query { a: Int } type Mutation { x: Int! }", b: "type Mutation { y: Int! }" },
    () => ({ data: { x: ++runs, y: runs } }),
  );
  const answer = await run(`mutation { ${times(8200, (n) => `f${n}: ${"xy"[n % 2]}`)} }`);
  expect(answer).toEqual({ data: Object.fromEntries(times(8200, (n) => [`f${n}`, n + 1])) });
});

it("keeps each of 30,000 errors that explain one null", async () => {
  const errors = times(30_000, (n) => ({ message: "Bad.", path: ["list", n, "v"] }));
  const { run } = engineOver({ a: "type Query { list: [P!] } type P { v: Int! }" }, () => ({
    data: { list: null },
    errors,
  }));
  const answer = await run("{ list { v } }");
  expect(answer.errors.map(({ path }: any) => path[1])).toEqual(times(30_000, (n) => n));
});

const catalogue = {
  a: 'type Query { items: [Item] } type Item @key(fields: "id") { id: ID! root: Query }',
  b: 'type Query { count: Int } extend type Item @key(fields: "id") { id: ID! @external size(unit: String): Int }',
};

it("shares one list of entities among thousands of positions", async () => {
  const ids = (n: number) => times(30, (item) => item && 30 * n + item);
  const { run } = engineOver(catalogue, ({ variables: { representations } }) => ({
    data: representations
      ? { _entities: representations.map(({ id }: any) => ({ size: Number(id) })) }
      : Object.fromEntries(
          times(2000, (n) => [n ? `items_${n + 1}` : "items", ids(n).map((id) => ({ id }))]),
        ),
  }));
  const { data } = await run(`{ ${times(2000, (n) => `f${n}: items { size }`)} }`);
  const sizes = Object.values(data).map((items: any) => items.map(({ size }: any) => size).join());
  expect(sizes).toEqual(times(2000, (n) => ids(n).join()));
});

it("answers all at once an operation that defers in more than 100 places", () => {
  const { plan } = engineOver(catalogue, () => ({}));
  const deferring = (count: number) =>
    plan(`{ items { ${times(count, (n) => `... @defer { f${n}: size }`)} } }`);
  expect(deferring(100).deferred).toHaveLength(100);
  expect(deferring(101).deferred).toEqual([]);
  expect(deferring(101).fetches).toHaveLength(2);
});

it("refuses to multiply a long literal into a huge request", () => {
  const { plan } = engineOver(catalogue, () => ({}));
  const repeating = (count: number) =>
    plan(`{ ${times(count, (n) => `f${n}: items { ...Size }`)} }
      fragment Size on Item { size(unit: "${"m".repeat(1_000_000)}") }`);
  expect(repeating(2).fetches).toHaveLength(2);
  expect(() => repeating(50)).toThrow("limits.max_planning_work");
});

it("refuses an operation that would make many thousands of requests", () => {
  const { plan } = engineOver(catalogue, () => ({}));
  const roots = times(100, (n) => `f${n}: root { count }`);
  const query = `{ ${times(100, (n) => `f${n}: items { ...Roots }`)} } fragment Roots on Item { ${roots} }`;
  expect(() => plan(query)).toThrow("limits.max_planning_work");
});

it("refuses deferred parts that cannot fit before it holds them all", async () => {
  const reply = () => ({ data: { items: times(1000, () => ({ id: "1" })) } });
  const { stream } = engineOver(catalogue, reply, { max_response_size: 1_000_000 });
  const payloads = stream(`{ items { ${times(100, () => "... @defer { __typename }")} } }`);
  await expect(payloads.next()).rejects.toThrow("limits.max_response_size");
});

describe("equal entities, which multiply what subgraphs send", () => {
  const graph = {
    a: 'type Query { items: [Item] } type Item @key(fields: "id") { id: ID! }',
    b: `extend type Item @key(fields: "id") { id: ID! @external size: Int parts: [Part] }
      type Part @key(fields: "id") { id: ID! size: Int code: Int! }`,
    c: 'extend type Part @key(fields: "id") { id: ID! @external price: Int }',
  };
  const sizes = (count: number) => times(count, (n) => `f${n}: size`);
  const sized = (count: number) =>
    Object.fromEntries(times(count, (n) => [n ? `size_${n + 1}` : "size", 1]));

  /** Runs over a list of one item many times over, and gives `entities` for each entity fetch. */
  function runOver(count: number, query: string, ...entities: object[]) {
    const replies = [{ data: { items: times(count, () => ({ id: "1" })) } }, ...entities];
    return engineOver(graph, () => replies.shift()!, { max_response_size: 1_000_000 }).run(query);
  }

  // Each of these takes gigabytes or minutes if its work is counted only when the answer is written.
  it("refuses a failed fetch of too many fields", async () => {
    const running = runOver(10_000, `{ items { ${sizes(2000)} } }`, {});
    await expect(running).rejects.toThrow("limits.max_response_size");
  });

  it("refuses too many errors of one entity", async () => {
    const errors = times(20_000, (n) => ({ message: "No.", path: ["_entities", 0, "parts", n] }));
    const reply = { data: { _entities: [{ parts: times(20_000, () => null) }] }, errors };
    const running = runOver(20_000, "{ items { parts { size } } }", reply);
    await expect(running).rejects.toThrow("limits.max_response_size");
  });

  it.each([
    ["before", `${sizes(500)} code`],
    ["after", `code ${sizes(500)}`],
  ])("counts the fields %s a null that goes up", async (_where, fields) => {
    const reply = { data: { _entities: [{ parts: [{ ...sized(500), code: null }] }] } };
    const query = `{ items { parts { ${fields} } } }`;
    expect((await runOver(100, query, reply)).errors).toHaveLength(100);
    await expect(runOver(4000, query, reply)).rejects.toThrow("limits.max_response_size");
  });

  it("counts those fields over all deferred parts", async () => {
    const replies = [
      { data: { items: times(4000, () => ({ id: "1" })) } },
      { data: { _entities: [{ parts: [{ ...sized(500), code: null }] }] } },
    ];
    const { stream } = engineOver(graph, () => replies.shift()!, { max_response_size: 2_000_000 });
    const payloads = stream(`{ items { ... @defer { parts { ${sizes(500)} code } } } }`);
    await payloads.next();
    await expect(payloads.next()).rejects.toThrow("limits.max_response_size");
  });

  it("looks for entities in a shared list once", async () => {
    const parts = times(100_000, () => ({ id: "1" }));
    const running = runOver(
      100_000,
      "{ items { parts { price } } }",
      { data: { _entities: [{ parts }] } },
      { data: { _entities: [{ price: 1 }] } },
    );
    await expect(running).rejects.toThrow("limits.max_response_size");
  });
});

describe("equal entities whose lists, without keys, come from two subgraphs", () => {
  const link = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9",
    import: ["@key", "@shareable"])`;
  const withParts = (field: string) =>
    `${link} type Item @key(fields: "id") { id: ID! parts: [Part] @shareable } type Part { ${field}: Int }`;
  const sdls = {
    a: `${link} type Query { items: [Item!], last: Int! } type Item @key(fields: "id") { id: ID! }`,
    b: withParts("size"),
    c: withParts("weight"),
  };
  const over = (count: number) =>
    engineOver(
      sdls,
      ({ query }) => {
        const part = query.includes("size") ? { size: 1 } : { weight: 2 };
        if (query.includes("_entities"))
          return { data: { _entities: [{ parts: times(count, () => part) }] } };
        return { data: { last: null, items: times(count, () => ({ id: "1" })) } };
      },
      { max_response_size: 1024 ** 2 },
    );

  it("are merged", async () => {
    const parts = times(2, () => ({ size: 1, weight: 2 }));
    const answer = await over(2).run("{ items { parts { size weight } } }");
    expect(answer).toEqual({ data: { items: [{ parts }, { parts }] } });
  });

  it("count the merging as work, though the answer would be null", async () => {
    await expect(over(3000).run("{ last items { parts { size weight } } }")).rejects.toThrow(
      "limits.max_response_size",
    );
  });
});
