import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { GraphQL17Alpha9Handler } from "@apollo/client/incremental";
import { describe, expect, it, onTestFinished } from "vitest";
import { startGraph } from "../support/graph.js";
import { codesOf, hold, PRICED, startShop, until } from "./shop.js";

const NEW = "multipart/mixed;incrementalSpec=v0.2";
const OLD = "multipart/mixed;deferSpec=20220824";
const DEFERRED = '{ products { name ... @defer(label: "later") { price } } }';

function watch(uri: string, query: string) {
  const client = new ApolloClient({
    link: new HttpLink({ uri }),
    cache: new InMemoryCache(),
    incrementalHandler: new GraphQL17Alpha9Handler(),
  });
  onTestFinished(() => client.stop());
  const results: any[] = [];
  client
    .watchQuery({ query: gql(query), errorPolicy: "all" })
    .subscribe((result) => result.data && results.push(result));
  return results;
}

async function partsOf(response: Response) {
  return (await response.text()).match(/^\{.*\}/gm)?.map((part) => JSON.parse(part));
}

it("gives Apollo Client's handler the first part before a deferred subgraph answers", async () => {
  const { url, prices } = await startShop();
  const gate = hold(prices);
  const results = watch(url, "{ ... @defer { products { name ... @defer { price } } } }");
  await until(() => results.at(-1)?.data.products);
  expect(results.at(-1).data.products[1]).toEqual({ __typename: "Product", name: "Product 2" });
  gate.release();
  await until(() => !results.at(-1).loading);
  expect(results.at(-1)).toMatchObject({ ...PRICED, dataState: "complete" });
});

it("announces each fragment, and then delivers and completes it by its id", async () => {
  const { post } = await startShop();
  const response = await post({ query: DEFERRED }, { accept: `${NEW}, application/json` });
  expect(response.headers.get("content-type")).toContain("incrementalSpec=v0.2");
  expect(await partsOf(response)).toEqual([
    {
      data: { products: [{ name: "Product 1" }, { name: "Product 2" }] },
      pending: [
        { id: "0", path: ["products", 0], label: "later" },
        { id: "1", path: ["products", 1], label: "later" },
      ],
      hasNext: true,
    },
    {
      incremental: [
        { id: "0", data: { price: 10 } },
        { id: "1", data: { price: 20 } },
      ],
      completed: [{ id: "0" }, { id: "1" }],
      hasNext: false,
    },
  ]);
});

it("completes a fragment that came out null with its errors, and no data", async () => {
  const fail = () => {
    throw new Error("No.");
  };
  const { url, post } = await startGraph({
    one: {
      sdl: "type Query { fine: Int, may: Int, must: Int! }",
      resolvers: { Query: { fine: () => 1, may: fail, must: fail } },
    },
  });
  const query = "{ fine ... @defer { may } ... @defer { must } }";
  const parts = (await partsOf(await post({ query }, { accept: NEW }))) ?? [];
  expect(parts.flatMap((part) => part.incremental ?? [])).toMatchObject([
    { id: "0", data: { may: null }, errors: [{ path: ["may"] }] },
  ]);
  expect(parts.flatMap((part) => part.completed ?? []).sort((a, b) => a.id - b.id)).toEqual([
    { id: "0" },
    { id: "1", errors: [expect.objectContaining({ path: ["must"] })] },
  ]);

  const results = watch(url, query);
  await until(() => results.at(-1)?.error?.errors.length === 2);
  expect(results.at(-1).data).toEqual({ __typename: "Query", fine: 1, may: null });
});

describe("fragments that overlap", () => {
  const fail = () => {
    throw new Error("No.");
  };
  const sdl = `
    type Query { item: Item, items: [Item] }
    type Item { a: Int, b: Int, may: Int, must: Int!, next: Item }`;
  const item = { a: 1, b: 2, next: { a: 3, b: 4 } };
  const resolvers = {
    Query: { item: () => item, items: () => [item, item] },
    Item: { may: fail, must: fail },
  };

  /** Merges the parts as a client that replaces fields would, and holds them to the format's rules. */
  function merge(parts: any[]) {
    const { data } = parts[0];
    const at = (path: any[]) => path.reduce((value, key) => value[key], data);
    const open = new Map();
    for (const { pending = [], incremental = [], completed = [] } of parts) {
      for (const { id, path } of pending) open.set(id, path);
      for (const { id, subPath = [], data: fields } of incremental) {
        const object = at([...open.get(id), ...subPath]);
        expect(Object.keys(object).filter((key) => key in fields)).toEqual([]);
        Object.assign(object, fields);
      }
      for (const { id } of completed) expect(open.delete(id)).toBe(true);
    }
    expect(open.size).toBe(0);
    const paths = (entries: any[] = []) =>
      entries.flatMap(({ errors = [] }) => errors.map(({ path }: any) => path.join(".")));
    const errors = parts.flatMap((part) => paths([part, ...(part.incremental ?? [])]));
    return { data, errors, failed: parts.flatMap((part) => paths(part.completed)) };
  }

  const both = { a: 1, b: 2 };
  it.each([
    ["{ item { a ... @defer { a b } ... @defer { b } } }", { item: both }],
    ["{ items { a } ... @defer { items { a b } } }", { items: [both, both] }],
    [
      "{ item { next { a } } ... @defer { item { a next { ... @defer { a b } } } } }",
      { item: { a: 1, next: { a: 3, b: 4 } } },
    ],
    ["{ item { may ... @defer { may b } } }", { item: { may: null, b: 2 } }, ["item.may"]],
    ["{ item { a } ... @defer { item { may } } }", { item: { a: 1, may: null } }, ["item.may"]],
    ["{ item { must } ... @defer { item { a ... @defer { b } } } }", { item: null }, ["item.must"]],
    [
      "{ item { a } ... @defer { item { must } ... @defer { item { b } } } }",
      { item: { a: 1 } },
      [],
      ["item.must"],
    ],
  ])("send no field twice: %s", async (query, data, errors = [], failed = []) => {
    const { url, post } = await startGraph({ one: { sdl, resolvers } });
    const parts = await partsOf(await post({ query }, { accept: NEW }));
    expect(merge(parts!)).toEqual({ data, errors, failed });

    const results = watch(url, query);
    await until(() => results.at(-1)?.loading === false);
    expect(results.at(-1).data).toMatchObject(data);
  });
});

it("leaves Apollo Client with its data and an error when a stream is cut off", async () => {
  const { url, prices } = await startShop({ limits: { request_timeout: "500ms" } });
  hold(prices);
  const results = watch(url, "{ __typename ... @defer { currency } }");
  await until(() => results.at(-1)?.loading === false);
  expect(results.at(-1).data).toEqual({ __typename: "Query" });
  expect(codesOf(results.at(-1).error)).toEqual(["DEADLINE_EXCEEDED"]);
});

it("chooses the format by Accept", async () => {
  const { post } = await startShop();
  const choices = {
    [`${NEW}, ${OLD}`]: "incrementalSpec=v0.2",
    [`${OLD}, ${NEW}`]: "deferSpec=20220824",
    [`${OLD};q=0.5, multipart/mixed; incrementalSpec="v0.2"`]: "incrementalSpec=v0.2",
    "multipart/mixed;incrementalSpec=v9, application/json": "application/json",
  };
  for (const [accept, format] of Object.entries(choices)) {
    const response = await post({ query: DEFERRED }, { accept });
    expect(response.headers.get("content-type")).toContain(format);
    expect((await response.text()).includes('"pending"')).toBe(format.startsWith("incremental"));
  }
});
