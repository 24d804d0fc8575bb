import { GraphQLScalarType } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { build, EXECUTORS, entities } from "./kit.js";

const PRODUCT = `
  type Product @key(fields: "id") @entityResolver(multi: true) { id: ID!, name: String }`;
const NAME = "... on Product { name }";
const product = (id: unknown) => ({ __typename: "Product", id });
const named = (keys: any[]) => keys.map((key) => ({ name: Object.values(key).join("/") }));
const keysOf = (finder: any) => finder.mock.calls.map(([keys]: any) => keys);

describe.each(EXECUTORS)("_entities under %s", (_name, using) => {
  const finding = (sdl: string, Entity: object, options: any = {}) =>
    using(build(sdl, { ...options, resolvers: { Entity, ...options.resolvers } }));

  it("calls one finder for each of three keys, and keeps the call's order", async () => {
    const Entity = {
      findManyProductById: vi.fn(named),
      findManyProductBySkuAndPack: vi.fn(named),
      findManyProductByMakerIdAndSku: vi.fn((keys) =>
        keys.map(({ maker, sku }: any) => ({ name: `${sku} by ${maker.id}` })),
      ),
    };
    const ask = finding(
      `type Product @key(fields: "id") @key(fields: "sku pack") @key(fields: "maker { id } sku")
         @entityResolver(multi: true) { id: ID!, sku: String, pack: Int, maker: Maker, name: String }
       type Maker { id: ID! }`,
      Entity,
    );
    const { found } = await entities(ask, NAME, [
      { __typename: "Product", sku: "a", pack: 6 },
      product(1),
      { __typename: "Product", sku: "b", maker: { id: 7 } },
      product("2"),
      { __typename: "Product", sku: "c", pack: 12 },
    ]);
    expect(found.map(({ name }: any) => name)).toEqual(["a/6", "1", "b by 7", "2", "c/12"]);
    expect(keysOf(Entity.findManyProductById)).toEqual([[{ id: "1" }, { id: "2" }]]);
    expect(Entity.findManyProductBySkuAndPack).toHaveBeenCalledOnce();
    expect(keysOf(Entity.findManyProductByMakerIdAndSku)).toEqual([
      [{ maker: { id: "7" }, sku: "b" }],
    ]);
  });

  it("asks for a repeated key once, and for keys that only look alike twice", async () => {
    const findManyPairByAAndB = vi.fn(named);
    const findProductById = vi.fn(({ id }) => ({ name: id }));
    const ask = finding(
      `${PRODUCT} type Pair @key(fields: "a b") { a: String, b: String, name: String }`,
      { findManyPairByAAndB, findProductById },
    );
    const pair = (a: string, b: string | null) => ({ __typename: "Pair", a, b });
    const pairs = [pair("x", "yz"), pair("xy", "z"), pair("x", "null"), pair("x", null)];
    const { found } = await entities(ask, `${NAME} ... on Pair { name }`, [
      ...pairs,
      ...pairs,
      product(1),
      product("1"),
    ]);
    const names = ["x/yz", "xy/z", "x/null", "x/"];
    expect(found.map(({ name }: any) => name)).toEqual([...names, ...names, "1", "1"]);
    expect(keysOf(findManyPairByAAndB)[0]).toHaveLength(4);
    expect(findProductById).toHaveBeenCalledOnce();
  });

  it("asks once for each of thousands of repeated keys", async () => {
    const findManyProductById = vi.fn(named);
    const ids = Array.from({ length: 5000 }, (_, n) => `id-${n % 3000}`);
    const ask = finding(PRODUCT, { findManyProductById });
    const { found } = await entities(ask, NAME, ids.map(product));
    expect(found.map(({ name }: any) => name)).toEqual(ids);
    expect(keysOf(findManyProductById)[0]).toHaveLength(3000);
  });

  it("has no finder for a key that is not resolvable, and finders for the others", async () => {
    const sdl = `type Product @key(fields: "id") @key(fields: "sku", resolvable: false)
      { id: ID!, sku: ID!, name: String }`;
    expect(() => finding(sdl, { findProductBySku: named })).toThrow("matches nothing");
    const ask = finding(sdl, { findManyProductById: named });
    expect(await entities(ask, NAME, [{ __typename: "Product", sku: "a" }, product(1)])).toEqual({
      found: [null, { name: "1" }],
      errors: [["_entities.0", 'The representation of "Product" must have the key "id".']],
    });
  });

  it.each([
    ["1 item", [{}]],
    ["3 items", [{}, {}, {}]],
    ["no array", undefined],
  ])("fails each position of a multi finder that returns %s for two keys", async (got, items) => {
    const ask = finding(`${PRODUCT} type User @key(fields: "id") { id: ID! }`, {
      findManyProductById: () => items,
    });
    const user = { __typename: "User", id: "u" };
    const message = expect.stringMatching(`^The finder "findManyProductById" .* ${got} for 2 keys`);
    expect(await entities(ask, "__typename", [product(1), user, product(2)])).toEqual({
      found: [null, { __typename: "User" }, null],
      errors: [
        ["_entities.0", message],
        ["_entities.2", message],
      ],
    });
  });

  it("fails only the position of an Error, or of a representation that cannot be used", async () => {
    const answers: any = { ok: { name: "ok" }, bad: new Error("Gone."), none: null };
    const ask = finding(PRODUCT, {
      findManyProductById: (keys: any[]) =>
        keys.map(({ id }) => (id === "late" ? Promise.reject(new Error("Late.")) : answers[id])),
    });
    const { found, errors } = await entities(ask, NAME, [
      product("bad"),
      "text",
      { id: "ok" },
      { __typename: "constructor", id: "ok" },
      { __typename: "Product" },
      product({}),
      product("late"),
      product("none"),
      product("ok"),
    ]);
    expect(found).toEqual([...Array(8).fill(null), { name: "ok" }]);
    expect(errors).toEqual([
      ["_entities.0", "Gone."],
      ["_entities.1", 'A representation must be an object with a "__typename".'],
      ["_entities.2", 'A representation must be an object with a "__typename".'],
      ["_entities.3", '"constructor" is not an entity that this subgraph resolves.'],
      ["_entities.4", 'The representation of "Product" must have the key "id".'],
      ["_entities.5", expect.stringContaining('"Product.id" is not valid. ID cannot represent')],
      ["_entities.6", "Late."],
    ]);
  });

  it("fails only its own position when a single finder throws", async () => {
    const findProductById = ({ id }: any) => {
      if (id === "1") throw new Error("At once.");
      return id === "2" ? Promise.reject(new Error("Later.")) : { name: id };
    };
    const ask = finding(PRODUCT, { findProductById });
    expect(await entities(ask, NAME, [1, 2, 3].map(product))).toEqual({
      found: [null, null, { name: "3" }],
      errors: [
        ["_entities.0", "At once."],
        ["_entities.1", "Later."],
      ],
    });
  });

  it("prefers a whole key to a partly null one, and finds nothing for one that is all null", async () => {
    const ask = finding(
      `type Product @key(fields: "sku pack") @key(fields: "id")
         { id: ID, sku: String, pack: Int, name: String }`,
      { findManyProductById: named, findManyProductBySkuAndPack: named },
    );
    expect(
      await entities(ask, NAME, [
        { ...product(1), sku: "a", pack: null },
        { ...product(null), sku: "a", pack: null },
        { ...product(null), sku: null, pack: null },
      ]),
    ).toEqual({ found: [{ name: "1" }, { name: "a/" }, null], errors: [] });
  });

  it("runs the parsers of custom scalars and enums in a key", async () => {
    class Sku {
      #text: string;
      constructor(text: string) {
        this.#text = text;
      }
      get text() {
        return this.#text;
      }
    }
    const findManyProductBySkuAndSize = vi.fn((keys) =>
      keys.map(({ sku, size }: any) => ({ name: `${sku.text}/${size}`, size })),
    );
    const ask = finding(
      `scalar Sku enum Size { SMALL }
       type Product @key(fields: "sku size") { sku: Sku!, size: Size!, name: String }`,
      { findManyProductBySkuAndSize },
      {
        resolvers: {
          Sku: new GraphQLScalarType({ name: "Sku", parseValue: (text: any) => new Sku(text) }),
          Size: { SMALL: 1 },
        },
      },
    );
    const keys = ["a", "b", "a"].map((sku) => ({ __typename: "Product", sku, size: "SMALL" }));
    const { found } = await entities(ask, "... on Product { name size }", keys);
    expect(found).toEqual(["a/1", "b/1", "a/1"].map((name) => ({ name, size: "SMALL" })));
    expect(keysOf(findManyProductBySkuAndSize)[0]).toHaveLength(2);
  });

  it("gives a finder no more keys than max_batch_size, and fails only a call's own", async () => {
    const findManyProductById = vi.fn((keys) => (keys[0].id === "3" ? [{}] : named(keys)));
    const ask = finding(PRODUCT, { findManyProductById }, { settings: { max_batch_size: 2 } });
    const { found } = await entities(ask, NAME, [1, 2, 3, 4, 5].map(product));
    expect(found).toEqual([{ name: "1" }, { name: "2" }, null, null, { name: "5" }]);
    expect(keysOf(findManyProductById).map((keys: any[]) => keys.length)).toEqual([2, 2, 1]);
  });

  it("needs no finder for a type that is its key and resolvers, and names one that is missing", async () => {
    const ask = using(
      build(
        `${PRODUCT} type User @key(fields: "id") { id: ID! @tsField(name: "_id"), greeting: String }`,
        { resolvers: { User: { greeting: (user: any) => `Hello ${user._id}` } } },
      ),
    );
    const sent = [{ __typename: "User", id: 5 }, product(1)];
    expect(await entities(ask, "... on User { id greeting }", sent)).toEqual({
      found: [{ id: "5", greeting: "Hello 5" }, null],
      errors: [["_entities.1", '"Product" needs the finder "Entity.findManyProductById".']],
    });
  });

  it("names the finder as entity_resolver_multi says, unless the type says otherwise", async () => {
    const sdl = `type A @key(fields: "id") { id: ID!, n: Int }
      type B @key(fields: "id") @entityResolver(multi: false) { id: ID!, n: Int }`;
    const ask = finding(sdl, {}, { settings: { entity_resolver_multi: true } });
    const sent = ["A", "B"].map((__typename) => ({ __typename, id: 1 }));
    const { errors } = await entities(ask, "__typename", sent);
    expect(errors.join()).toMatch(/Entity\.findManyAById.*Entity\.findBById/);
  });

  it("keeps __resolveReference working beside finders", async () => {
    const User = { __resolveReference: async (user: any) => ({ name: `${user.id} ${user.note}` }) };
    const ask = finding(
      `${PRODUCT} type User @key(fields: "id") { id: ID!, name: String }`,
      { findManyProductById: named },
      { resolvers: { User } },
    );
    const sent = [{ __typename: "User", id: "u", note: "whole" }, product(1)];
    const { found } = await entities(ask, `${NAME} ... on User { name }`, sent);
    expect(found).toEqual([{ name: "u whole" }, { name: "1" }]);
  });

  it("lets one frozen object stand for entities of two types", async () => {
    const row = Object.freeze({ name: "shared" });
    const ask = finding(`${PRODUCT} type User @key(fields: "id") { id: ID!, name: String }`, {
      findProductById: () => row,
      findUserById: () => row,
    });
    const sent = [product(1), { __typename: "User", id: 1 }];
    expect((await entities(ask, `__typename ${NAME} ... on User { name }`, sent)).found).toEqual([
      { __typename: "Product", name: "shared" },
      { __typename: "User", name: "shared" },
    ]);
  });

  it("takes an entity interface's concrete type from its finder", async () => {
    const media: any = { 1: { __typename: "Book", pages: 9 }, 2: { __typename: "Film" }, 3: {} };
    const ask = finding(
      `interface Media @key(fields: "id") { id: ID! }
       type Book implements Media @key(fields: "id") { id: ID!, pages: Int }
       type Film implements Media @key(fields: "id") { id: ID! }`,
      { findManyMediaById: (keys: any[]) => keys.map(({ id }) => media[id]) },
    );
    const sent = [1, 2, 3].map((id) => ({ __typename: "Media", id }));
    expect(await entities(ask, "__typename ... on Book { pages }", sent)).toEqual({
      found: [{ __typename: "Book", pages: 9 }, { __typename: "Film" }, null],
      errors: [["_entities.2", expect.stringContaining('"Media" must return a "__typename"')]],
    });
  });

  it("resolves an @interfaceObject by the interface's name", async () => {
    const ask = finding(`type Media @interfaceObject @key(fields: "id") { id: ID!, stars: Int }`, {
      findMediaById: ({ id }: any) => ({ stars: Number(id) }),
    });
    const { found } = await entities(ask, "... on Media { stars }", [
      { __typename: "Media", id: 4 },
    ]);
    expect(found).toEqual([{ stars: 4 }]);
  });

  it("keeps a type called Entity beside the finders", async () => {
    const ask = finding(`type Entity @key(fields: "id") { id: ID!, n: Int, twice: Int }`, {
      findEntityById: () => ({ n: 2 }),
      twice: ({ n }: any) => n * 2,
    });
    const sent = [{ __typename: "Entity", id: 1 }];
    expect((await entities(ask, "... on Entity { twice }", sent)).found).toEqual([{ twice: 4 }]);
  });
});
