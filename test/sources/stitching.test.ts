import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stitchSchemas } from "@graphql-tools/stitch";
import { GraphQLError, graphql } from "graphql";
import { describe, expect, it } from "vitest";
import { generate } from "../../subgraph-kit/generator/index.js";
import { errorsOf, generated, subgraphFolder } from "./services.js";
import { moduleFor, remote, serveStitched, shop } from "./stitched.js";
import { allEvents } from "./subscribe.js";

const ids = (...values: unknown[]) => values.map((id) => ({ id }));
const batchBy = (selectionSet: string, fieldName: string, key: (object: any) => unknown) => ({
  selectionSet,
  fieldName,
  key,
  argsFromKeys: (keys: unknown) => ({ keys }),
});

describe("a stitched gateway as a subgraph", () => {
  it("gives the data and the error paths that the stitched schema gives", async () => {
    const { query } = await serveStitched(shop().options);
    const schema = stitchSchemas(shop().options as any);
    for (const source of [
      '{ product(id: "1") { __typename name stock postage label next { name stock next { postage } } } }',
      '{ products(ids: ["2", "3", "2000"]) { n: name stock r: risky } }',
      '{ stocks(ids: ["1", "old"]) { name stock } }',
      '{ product(id: "1") { twice: price(times: 2) postage } }',
      '{ a: product(id: "1") { ...P } b: product(id: "2") { ...P } } fragment P on Product { label }',
    ]) {
      const direct = await graphql({ schema, source, contextValue: {} });
      const response = await query(source);
      expect(response.data, source).toEqual(direct.data);
      expect(errorsOf(response), source).toEqual(errorsOf(direct));
    }
  });

  it("is right where an alias misleads stitching alone", async () => {
    const source = '{ product(id: "1") { name: code label } }';
    const right = { product: { name: "C1", label: "<Item 1>" } };
    const schema = stitchSchemas(shop().options as any);
    expect((await graphql({ schema, source, contextValue: {} })).data).not.toEqual(right);

    const { query, entities } = await serveStitched(shop().options);
    expect(await query(source)).toEqual({ data: right });
    expect(await entities("Product", "name: code label", ids("1"))).toEqual({
      data: { _entities: [right.product] },
    });
  });

  it("publishes the merge config's keys and the canonical description", async () => {
    const sdl = await (await serveStitched(shop().options)).sdl();
    expect(sdl).toMatch(
      /What we sell"+\s+type Product @key\(fields: "id"\) @key\(fields: "sku"\) {/,
    );
    expect(sdl).not.toMatch(/@merge|@computed|@canonical|_sennit/);
  });

  it.each(["id", "sku"])(
    "finds 1,000 entities by %s in one call to each subschema",
    async (key) => {
      const { options, calls } = shop();
      const { entities } = await serveStitched(options);
      const numbers = Array.from({ length: 1000 }, (_, index) => 1000 - index);
      const keys = numbers.map((n) => (key === "id" ? { id: `${n}` } : { sku: `s${n}` }));
      expect(await entities("Product", "label stock postage", keys)).toEqual({
        data: {
          _entities: numbers.map((n) => ({
            label: `<Item ${n}>`,
            stock: n === 3 ? null : 5,
            postage: n + 1,
          })),
        },
      });
      expect(calls.sort()).toEqual(["catalog", "shipping", "stock"]);
    },
  );

  it("asks only the subschemas that the selection needs", async () => {
    const { options, calls } = shop();
    await (await serveStitched(options)).entities("Product", "stock", ids("1", "2"));
    expect(calls).toEqual(["stock"]);
  });

  it("finds an entity that any subschema has, and gives null for one that none has", async () => {
    const { entities } = await serveStitched(shop().options);
    const found = async (selection: string, ...keys: string[]) => {
      const response = await entities("Product", selection, ids(...keys));
      expect(response.errors).toBeUndefined();
      return response.data._entities;
    };
    expect(await found("name stock", "3", "old", "2000")).toEqual([
      { name: "Item 3", stock: null },
      { name: null, stock: 5 },
      null,
    ]);
    expect(await found("code stock", "old", "1")).toEqual([null, { code: "C1", stock: 5 }]);
    expect(await found("postage", "2000", "1")).toEqual([null, { postage: 2 }]);
  });

  it("never serves what an earlier request, mutation or event fetched", async () => {
    const { options, state } = shop();
    const context = "const shared = {}; export const context = () => shared;";
    const files = { "resolvers.ts": `export const resolvers = {}; ${context}` };
    const { entities, query, url } = await serveStitched(options, {}, files);
    for (state.stock of [8, 9]) {
      expect((await entities("Product", "stock", ids("1"))).data._entities).toEqual([
        { stock: state.stock },
      ]);
    }
    expect(
      await query('mutation { a: sell(id: "1") { stock } b: sell(id: "1") { stock } }'),
    ).toEqual({
      data: { a: { stock: 8 }, b: { stock: 7 } },
    });
    expect(
      await allEvents(url, 'subscription { sold(id: "1") { name: code label stock } }'),
    ).toEqual(
      [4, 3].map((stock) => ({ data: { sold: { name: "C1", label: "<Item 1>", stock } } })),
    );
  });

  it("ends a subscription with its subschema's error", async () => {
    const { url } = await serveStitched(shop().options);
    expect(await allEvents(url, 'subscription { sold(id: "no") { name } }')).toMatchObject([
      { errors: [{ message: "Not yours." }] },
    ]);
  });

  it("gives executors the request's context", async () => {
    const files = {
      "resolvers.ts":
        'export const resolvers = {}; export const context = ({ headers }) => ({ user: headers["x-user"] });',
    };
    const { query } = await serveStitched(shop().options, {}, files);
    const ask = (user: string) =>
      query('{ stocks(ids: ["1"]) { viewer } }', {}, { "x-user": user });
    const answers = await Promise.all([ask("ada"), ask("bo")]);
    expect(answers.map(({ data }) => data.stocks[0].viewer)).toEqual(["ada", "bo"]);
  });

  it("passes on a subschema's error, and masks what a resolver throws", async () => {
    const { entities, query } = await serveStitched(shop().options);
    const { data, errors } = await entities("Product", "r: risky", ids("1", "2"));
    expect(data._entities).toEqual([{ r: "fine" }, { r: null }]);
    expect(errors).toMatchObject([{ message: "No.", path: ["_entities", 1, "r"] }]);
    expect(errors[0].extensions).toEqual({ code: "NOPE" });

    const listed = await query('{ stocks(ids: ["1", "2"]) { risky } }');
    expect(errorsOf(listed)).toEqual(["stocks.1.risky: No."]);

    const thrown = await entities("Product", "broken", ids("1"));
    expect(thrown.errors[0].extensions.code).toBe("INTERNAL_SERVER_ERROR");
    expect(JSON.stringify(thrown)).not.toContain("hunter2");
  });

  it("keeps the others' fields when an executor fails, and gives up at the timeout", async () => {
    const { options } = shop();
    options.subschemas[0]!.executor = () => Promise.reject(new Error("connect 10.0.0.7"));
    options.subschemas[2]!.executor = () => new Promise(() => {});
    const { entities } = await serveStitched(options);
    const response = await entities("Product", "name stock", ids("1"));
    expect(response.data._entities).toEqual([{ name: "Item 1", stock: null }]);
    expect(response.errors[0].path).toEqual(["_entities", 0, "stock"]);
    expect(JSON.stringify(response)).not.toContain("10.0.0.7");

    // As the HTTP executor of graphql-tools reports it.
    const extensions = { request: { method: "POST", url: "http://10.0.0.7" } };
    const errors = [new GraphQLError("connect ECONNREFUSED 10.0.0.7", { extensions })];
    options.subschemas[0]!.executor = async () => ({ errors });
    const down = await (await serveStitched(options)).entities("Product", "stock", ids("1"));
    expect(down.errors[0].extensions).toEqual({ code: "SERVICE_FAILED" });
    expect(JSON.stringify(down)).not.toContain("10.0.0.7");

    const hasty = await serveStitched(options, { timeout: "20ms" });
    const late = await hasty.entities("Product", "postage", ids("1"));
    expect(late.errors[0].extensions.code).toBe("SERVICE_TIMEOUT");
  });

  it("hides, renames and guards, and still gives stitching the hidden fields that it needs", async () => {
    const { sdl, entities } = await serveStitched(
      shop().options,
      {
        hide: ["Product.sku", "Product.price", "Query.parcels"],
        rename: { Product: "Article", "Product.id": "ref" },
      },
      {
        "schema.graphql": `directive @staff on FIELD_DEFINITION
          extend type Article { stock: Int @staff  shout: String @needs(fields: "label") }`,
        "resolvers.ts": `export const resolvers = { Article: { shout: ({ label }) => label + "!" } };
          export const directives = { staff: () => -1 };`,
      },
    );
    expect((await sdl()).match(/@key\(.*?\)/g)).toEqual(['@key(fields: "ref")']);
    expect(await sdl()).not.toMatch(/price|Parcel|Product/);
    expect(await entities("Article", "ref postage stock shout", [{ ref: "4" }])).toEqual({
      data: { _entities: [{ ref: "4", postage: 5, stock: -1, shout: "<Item 4>!" }] },
    });
  });

  it("generates types, and no stubs", async () => {
    const sources = { stitching: { legacy: { module: "gateway.js" } } };
    const folder = subgraphFolder(sources, moduleFor(shop().options));
    expect(await generate(folder)).toMatchObject({ stubs: [], warnings: [] });
    expect(readFileSync(join(folder, "generated/types.ts"), "utf8")).toContain("postage");
  });
});

describe("keys from a merge config", () => {
  it("may be nested, numeric, enums, and fetched one by one", async () => {
    const seats = remote(
      "seats",
      [],
      `enum Side { LEFT RIGHT }  type Hall { id: Int!  name: String }
       type Seat { hall: Hall!  side: Side!  text: String }
       type Query { seat(hall: Int!, side: Side!): Seat }`,
      {
        Side: { LEFT: -1, RIGHT: 1 },
        Query: {
          seat: (_: any, { hall, side }: any) => ({
            hall: { id: hall, name: `Hall ${hall}` },
            side,
            text: `${hall}/${side}`,
          }),
        },
      },
    );
    const Seat = {
      selectionSet: "{ hall { id } side }",
      fieldName: "seat",
      args: ({ hall, side }: any) => ({ hall: hall.id, side }),
    };
    const { sdl, entities } = await serveStitched(
      { subschemas: [{ ...seats, merge: { Seat } }] },
      { rename: { "Hall.id": "number" } },
    );
    expect(await sdl()).toContain('type Seat @key(fields: "hall { number } side")');
    const keys = [
      { hall: { number: 1 }, side: "LEFT" },
      { hall: { number: 2 }, side: "RIGHT" },
    ];
    expect(await entities("Seat", "text hall { name } h: hall { number name }", keys)).toEqual({
      data: {
        _entities: [
          { text: "1/-1", hall: { name: "Hall 1" }, h: { number: 1, name: "Hall 1" } },
          { text: "2/1", hall: { name: "Hall 2" }, h: { number: 2, name: "Hall 2" } },
        ],
      },
    });
  });

  it("cannot have a fragment, an alias, a list or arguments, and generating says so", async () => {
    const sets = { A: "{ ... on A { id } }", B: "{ key: id }", C: "{ ids }", D: "{ code(n: 1) }" };
    const all = Object.entries({ ...sets, Plain: "{ id }", Found: "{ key: id }" });
    const typeDefs = all.map(
      ([name]) => `type ${name} { id: ID!  ids: [ID]  code(n: Int): ID }
        extend type Query { get${name}(keys: [ID!]!): [${name}]! }`,
    );
    const merge = Object.fromEntries(
      all.map(([name, set]) => [name, batchBy(set, `get${name}`, String)]),
    );
    const subschema = remote("tags", [], `type Query { ok: Int } ${typeDefs.join("\n")}`, {});
    const legacy = { module: "gateway.js", finders: { Found: "getFound(keys: [$id])" } };
    const files = moduleFor({ subschemas: [{ ...subschema, merge }] });
    const { said } = await generated(subgraphFolder({ stitching: { legacy } }, files));
    expect(said.match(/\w+(?=" of "legacy" gets no @key)/g)).toEqual(Object.keys(sets));
  });

  it("lead from one to another, and say so where they do not", async () => {
    const subschema = (
      name: string,
      fields: string,
      key: string,
      make: (key: string) => object,
    ) => ({
      ...remote(
        name,
        [],
        `type User { ${fields} }  type Query { ${name}(keys: [ID!]!): [User]! }`,
        {
          Query: { [name]: (_: any, { keys }: any) => keys.map(make) },
        },
      ),
      merge: { User: batchBy(`{ ${key} }`, name, (user) => user[key]) },
    });
    const { sdl, entities } = await serveStitched({
      subschemas: [
        subschema("mail", "email: ID! unread: Int", "email", (email) => ({
          email,
          unread: email.length,
        })),
        subschema("users", "id: ID! email: ID! name: String", "id", (id) => ({
          id,
          email: `${id}@x`,
        })),
      ],
    });
    expect(await sdl()).toContain('@key(fields: "id") @key(fields: "email")');
    expect((await entities("User", "unread", ids("ada"))).data._entities).toEqual([{ unread: 5 }]);
    const stuck = await entities("User", "unread name", [{ email: "a@x" }]);
    expect(stuck.data._entities).toEqual([{ unread: 3, name: null }]);
    expect(errorsOf(stuck)).toEqual([
      '_entities.0.name: No merge config leads from the key "email" to "User.name".',
    ]);
  });
});

it.each([
  ["export const subschemas = [];", /gateway\.js.*default export must be the options/s],
  ['export default () => { throw new Error("No token."); };', /default export failed: No token/],
  ['export default { subschemas: ["a"] };', /cannot be stitched: Received invalid input/],
  [
    "export default () => globalThis.stitchedInTest;",
    /Leave the call of "stitchSchemas" to Sennit/,
  ],
])("says what is wrong with the module `%s`", async (code, message) => {
  const stitched = stitchSchemas(shop().options as any);
  await expect(serveStitched(stitched, {}, { "gateway.js": code })).rejects.toThrow(message);
});
