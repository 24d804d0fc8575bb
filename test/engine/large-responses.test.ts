import { setImmediate } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { passThroughFields } from "../../gateway/executor/reading/pass-through.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import { startGraph } from "../support/graph.js";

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
  Array.from({ length: 1000 }, (_, width) => ({
    tags: ["a", "é"],
    cover: { color: "red", width },
  }));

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
    sent[999].cover.width = "wide";
    const { data, errors } = await run(BOOKS, answering({ data: { books: sent } }));
    const expected = books();
    expected[7].tags = expected[150].cover = expected[999].cover.width = null;
    expect(data.books).toEqual(expected);
    expect(errors.map(({ path }: any) => path.join("."))).toEqual([
      "books.7.tags.1",
      "books.150.cover.color",
      "books.999.cover.width",
    ]);
  });

  it("keeps the paths of its errors", async () => {
    const data = { books: books() };
    data.books[150].cover.width = null;
    const errors = [{ message: "No ruler.", path: ["books", 150, "cover", "width"] }];
    expect(await run(BOOKS, answering({ data, errors }))).toMatchObject({ data, errors });
  });
});

it.each([true, false])(
  "receives two bodies in turns, with their lengths: %s",
  async (hasLength) => {
    const data: any = { left: "é".repeat(100_000), right: "0123456789".repeat(30_000) };
    const { subgraphs, query } = await startGraph({
      left: { sdl: "type Query { left: String }" },
      right: { sdl: "type Query { right: String }" },
    });
    const both = Promise.all(
      Object.entries(subgraphs).map(
        ([name, subgraph]) =>
          new Promise<any>((resolve) => {
            const body = Buffer.from(JSON.stringify({ data: { [name]: data[name] } }));
            subgraph.intercept = ({ response }) => resolve({ response, body });
          }),
      ),
    );
    const answer = query("{ left right }");
    const calls = await both;
    for (const { response, body } of calls) {
      response.writeHead(200, hasLength ? { "content-length": body.length } : {});
    }
    for (let at = 0; at < 310_000; at += 9999) {
      for (const { response, body } of calls) response.write(body.subarray(at, at + 9999));
      await setImmediate();
    }
    for (const { response } of calls) response.end();
    expect(await answer).toEqual({ data });
  },
);
