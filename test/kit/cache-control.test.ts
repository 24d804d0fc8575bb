import { describe, expect, it } from "vitest";
import { entitiesQuery, serve } from "./kit.js";

const SDL = `
  type Query {
    n: Int @cacheControl(maxAge: 30)
    plain: Int
    broken: Int @cacheControl(maxAge: 30)
    product: Product
  }
  type Mutation { save: Product }
  type Product @key(fields: "id") @cacheControl(maxAge: 60) {
    id: ID!
    stock: Int @cacheControl(maxAge: 5)
    note: String @cacheControl(scope: PRIVATE)
    size: Size @cacheControl(inheritMaxAge: true)
    box: Size
  }
  type Size { cm: Int }
  type User @key(fields: "id") { id: ID!, name: String @cacheControl(maxAge: 10), mood: String }`;

const thing = () => ({ id: 1, size: {}, box: {} });
const resolvers = {
  Query: { broken: () => new Error("No."), product: thing },
  Mutation: { save: thing },
  Entity: { findProductById: thing, findUserById: thing },
};

async function headersOf(queries: (string | [string, string])[], options = {}) {
  const { url } = await serve(SDL, { resolvers, ...options });
  const ask = async (each: string | [string, string]) => {
    const body =
      typeof each === "string"
        ? { query: each }
        : { query: entitiesQuery(each[1]), variables: { r: [{ __typename: each[0], id: 1 }] } };
    const headers = { "content-type": "application/json" };
    const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(body) });
    return response.headers.get("cache-control");
  };
  return Promise.all(queries.map(ask));
}

describe("@cacheControl", () => {
  const both = "... on Product { id } ... on User { name }";
  const cases: [string | [string, string], string | null][] = [
    ["{ n }", "max-age=30, public"],
    ["{ n @include(if: true) product { id } }", "max-age=30, public"],
    ["{ product { id size { cm } } }", "max-age=60, public"],
    ["{ product { stock note } }", "max-age=5, private"],
    ["{ product { box { cm } } }", "no-store"],
    ["{ n plain }", "no-store"],
    ["{ broken }", "no-store"],
    ["mutation { save { id } }", "no-store"],
    ["{ plain }", null],
    [["Product", both], "max-age=60, public"],
    [["User", both], "max-age=10, public"],
    [["User", "... on User { name mood }"], "no-store"],
    [["User", "... on User { mood }"], null],
  ];

  it("gives the header of the strictest field, and none if no field has a hint", async () => {
    const headers = await headersOf(cases.map(([query]) => query));
    expect(cases.map(([query], at) => [query, headers[at]])).toEqual(cases);
  });

  it("yields to a header that the user's code adds", async () => {
    const context = ({ addResponseHeader }: any) => addResponseHeader("Cache-Control", "no-cache");
    expect(await headersOf(["{ n }"], { context })).toEqual(["no-cache"]);
  });
});
