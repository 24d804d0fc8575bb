import { describe, expect, it } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { passThroughFields } from "../../gateway/executor/reading/pass-through.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";

const link =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])';
const subgraphs = Object.entries({
  books: `type Query { books: [Book] shelf: String }
    type Book @key(fields: "id") { id: ID! tags: [String!] cover: Cover }
    type Cover { color: String! width: Int }`,
  sales: `type Query { totals: [Int] } type Book @key(fields: "id") { id: ID! sold: Int }`,
}).map(([name, sdl]) => ({ name, url: `http://${name}`, sdl: `${link} ${sdl}` }));
const engine = new Engine(loadSupergraph(composeSubgraphs(subgraphs)));
const planOf = (query: string) => engine.plan(engine.read(query), { variables: {}, defer: true });

async function run(query: string, send: any) {
  const answer = await engine.execute(planOf(query), { variables: {}, send });
  const parsed = JSON.parse(answer.body.toString());
  answer.release();
  return parsed;
}

const answering = (result: unknown) => async () => ({
  status: 200,
  headers: {},
  body: Buffer.from(JSON.stringify(result)),
});

const BOOKS = "{ books { tags cover { color width } } }";
const books = (): any[] =>
  Array.from({ length: 200 }, (_, width) => ({ tags: ["a", "é"], cover: { color: "red", width } }));

it.each([
  [BOOKS, ["books", "tags", "cover"]],
  ["{ books { tags sold cover { color } } }", ["tags", "cover"]],
  ["{ books { tags cover { __typename color } } }", ["tags"]],
  ["{ books { tags ... @defer { sold } } }", ["tags"]],
])("passes through, of %s, %j", (query, expected) => {
  const names = [...passThroughFields(planOf(query))]
    .map(({ slot }) => slot.field)
    .filter(({ shape }) => !shape.leaf || shape.nonNull.length > 1)
    .map(({ name }) => name);
  expect(names.sort()).toEqual(expected.sort());
});

describe("a large response that needs no join", () => {
  it("arrives whole, without its extensions", async () => {
    const data = { books: books() };
    expect(await run(BOOKS, answering({ data }))).toEqual({ data });
    expect(await run(BOOKS, answering({ data, extensions: { secret: 1 } }))).toEqual({ data });
  });

  it("loses keys that were not asked for", async () => {
    const sent = books();
    sent[150].cover.secret = 1;
    const data = { books: books() };
    expect(await run(BOOKS, answering({ data: { books: sent } }))).toEqual({ data });
    expect(await run(BOOKS, answering({ data: { ...data, secret: 1 } }))).toEqual({ data });
  });

  it("has its forbidden nulls and wrong values passed up", async () => {
    const sent = books();
    sent[7].tags[1] = null;
    sent[150].cover.color = null;
    sent[199].cover.width = "wide";
    const { data, errors } = await run(BOOKS, answering({ data: { books: sent } }));
    const expected = books();
    expected[7].tags = expected[150].cover = expected[199].cover.width = null;
    expect(data.books).toEqual(expected);
    expect(errors.map(({ path }: any) => path.join("."))).toEqual([
      "books.7.tags.1",
      "books.150.cover.color",
      "books.199.cover.width",
    ]);
  });

  it("keeps the paths of its errors", async () => {
    const data = { books: books() };
    data.books[150].cover.width = null;
    const errors = [{ message: "No ruler.", path: ["books", 150, "cover", "width"] }];
    expect(await run(BOOKS, answering({ data, errors }))).toMatchObject({ data, errors });
  });
});

it.each([true, false])("receives two bodies in turns, with lengths known: %s", async (isKnown) => {
  const results: any = {
    books: { shelf: "é".repeat(100_000) },
    sales: { totals: Array.from({ length: 50_000 }, (_, index) => index) },
  };
  const { data } = await run("{ shelf totals }", async ({ subgraph }: any, sink: any) => {
    const body = Buffer.from(JSON.stringify({ data: results[subgraph] }));
    // An attempt that broke off, before the one that counts.
    sink.begin(10);
    sink.write(Buffer.from('{"data":{"'));
    sink.begin(isKnown ? body.length : 0);
    for (let at = 0; at < body.length; at += 999) await sink.write(body.subarray(at, at + 999));
    return { status: 200, headers: {}, body: sink.finish() };
  });
  expect(data).toEqual({ ...results.books, ...results.sales });
});
