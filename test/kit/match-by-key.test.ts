import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { build, EXECUTORS, entities, errorsOf, withGraphqlJs } from "./kit.js";

const PRODUCT = `type Product @key(fields: "id") { id: ID!, name: String }`;
const row = (id: unknown, name = `#${id}`) => ({ id, name });

/** The name of each product that is found, or the error of each that is not. */
async function namesFound(sdl: string, options: object, keys: object[], using = withGraphqlJs) {
  const sent = keys.map((key) => ({ __typename: "Product", ...key }));
  const ask = using(build(sdl, options));
  const { found, errors } = await entities(ask, "... on Product { name }", sent);
  const failed = new Map(errors);
  return found.map((each: any, at: number) => failed.get(`_entities.${at}`) ?? each?.name ?? null);
}

function byId(ids: unknown[], items: unknown[], resolvers = {}) {
  const options = { resolvers: { Entity: { findManyProductById: () => items }, ...resolvers } };
  return namesFound(
    PRODUCT,
    options,
    ids.map((id) => ({ id })),
  );
}

describe("a multi finder's rows", () => {
  it.each(EXECUTORS)("answer their own keys, in any order, under %s", async (_name, using) => {
    const sdl = `type Maker { id: ID! @tsField(name: "_id") }
      type Product @key(fields: "maker { id } sku") {
        maker: Maker!, sku: String @tsField(name: "code"), name: String }`;
    const pair = fc.tuple(fc.nat(3), fc.constantFrom("a", "A", "1", "", "null", 'a","b', null));
    const table = fc.uniqueArray(pair, {
      selector: (each) => JSON.stringify(each),
      size: "medium",
    });
    const asked = fc.array(fc.tuple(pair, fc.boolean()), { minLength: 1 });
    const size = fc.option(fc.integer({ min: 1, max: 4 }), { nil: undefined });
    const property = fc.asyncProperty(table, asked, size, async (table, asked, max_batch_size) => {
      const rows = table.map(([_id, code], at) => ({ maker: { _id }, code, name: `row ${at}` }));
      const isOf = (row: any, id: unknown, sku: unknown) =>
        row.maker._id === Number(id) && row.code === sku;
      const findManyProductByMakerIdAndSku = (keys: any[]) =>
        rows.filter((row) => keys.some(({ maker, sku }) => isOf(row, maker.id, sku)));
      const options = {
        resolvers: { Entity: { findManyProductByMakerIdAndSku } },
        settings: { max_batch_size },
      };
      const keys = asked.map(([[id, sku], asText]) => ({
        maker: { id: asText ? `${id}` : id },
        sku,
      }));
      expect(await namesFound(sdl, options, keys, using)).toEqual(
        asked.map(([[id, sku]]) => rows.find((row) => isOf(row, id, sku))?.name ?? null),
      );
    });
    await fc.assert(property, { seed: 13, numRuns: 60 });
  });

  it("keep their positions when they are in order, with gaps, errors and redirects", async () => {
    const outcome = fc.constantFrom("found", "null", "error", "keyless", "moved", "merged");
    const property = fc.asyncProperty(fc.array(outcome), async (drawn) => {
      const outcomes = ["found", ...drawn];
      const items = outcomes.map((kind, id) => {
        if (kind === "null") return null;
        if (kind === "error") return new Error(`Error ${id}`);
        if (kind === "keyless") return { name: `keyless ${id}` };
        return row({ found: id, moved: 100 + id, merged: 0 }[kind]);
      });
      expect(await byId([...outcomes.keys()], items)).toEqual(
        items.map((item) => (item instanceof Error ? item.message : (item?.name ?? null))),
      );
    });
    await fc.assert(property, { seed: 13, numRuns: 60 });
  });

  it.each([
    ["none exists", [1, 2], [], [null, null]],
    ["a null stands among them", [2, 1], [row(1), null], [null, "#1"]],
    ["an error stands among them", [2, 1], [row(1), new Error("No.")], ["No.", "#1"]],
    ["their ids are bigints", [2, 1], [row(1n), row(2n)], ["#2", "#1"]],
    ["their ids are objects", ["b", "a"], [row({ toJSON: () => "a" }, "A")], [null, "A"]],
  ])("are matched when %s", async (_name, ids, items, expected) => {
    expect(await byId(ids, items)).toEqual(expected);
  });

  it.each([
    ["a row was not asked for", [1, 2], [row(1), row(2), row(3)]],
    ["a row was not asked for", [2, 1], [row(1), row(3)]],
    ["a row was not asked for", ["B", "A"], [row("a"), row("b")]],
    ["two rows have one key", [1, 2], [row(1, "one"), row(1, "other")]],
    ["a row lacks its key", [2, 1], [row(1), { name: "whose?" }]],
  ])("fail when they are out of place and %s", async (reason, ids, items) => {
    expect(await byId(ids, items)).toEqual(ids.map(() => expect.stringContaining(reason)));
  });

  it("are read through a key's resolver, and not by a property that it hides", async () => {
    const rows = [1, 2].map((n) => ({ id: 3 - n, slug: `${n}`, name: `#${n}` }));
    const plain = { Product: { id: (product: any) => product.slug } };
    expect(await byId([2, 1], rows, plain)).toEqual(["#2", "#1"]);
    for (const id of [
      async (product: any) => product.slug,
      (product: any, _args: unknown, _context: unknown, info: any) =>
        info.fieldName === "id" && product.slug,
      { batch: async (products: any[]) => products.map(({ slug }) => slug) },
    ]) {
      expect(await byId([2, 9, 1], rows, { Product: { id } })).toEqual(["#2", null, "#1"]);
      expect(await byId([2, 1], rows, { Product: { id } })).toEqual(["#2", "#1"]);
    }
  });

  it("are read through a method or a promise that holds the key", async () => {
    const rows = [row(() => 1, "#1"), row(Promise.resolve(2), "#2")];
    expect(await byId([2, 1], rows)).toEqual(["#2", "#1"]);
  });

  it("are read through the resolver of a nested key, and fail with it", async () => {
    const sdl = `type Maker { id: ID! } type Product @key(fields: "maker { id }") { maker: Maker!, name: String }`;
    const Entity = {
      findManyProductByMakerId: () => [1, 2].map((n) => ({ makerId: n, name: `#${n}` })),
    };
    const namesWith = (maker: unknown, ids: number[]) =>
      namesFound(
        sdl,
        { resolvers: { Entity, Product: { maker } } },
        ids.map((id) => ({ maker: { id } })),
      );
    expect(await namesWith((product: any) => ({ id: product.makerId }), [2, 1])).toEqual([
      "#2",
      "#1",
    ]);
    const fetch = async (product: any) => ({ id: product.makerId });
    expect(await namesWith(fetch, [2, 1])).toEqual(["#2", "#1"]);
    const fail = () => Promise.reject(new Error("Down."));
    expect(await namesWith(fail, [2, 1])).toEqual(["Down.", "Down."]);
  });

  it("are compared as their scalars and enums serialize", async () => {
    const sdl = `scalar DateTime enum Size { S L }
      type Product @key(fields: "at size") { at: DateTime!, size: Size!, name: String }`;
    const rows = [
      { at: "2024-01-01T10:00:00Z", size: 1, name: "small" },
      { at: new Date("2024-01-01T10:00:00Z"), size: 2, name: "large" },
    ];
    const resolvers = { Size: { S: 1, L: 2 }, Entity: { findManyProductByAtAndSize: () => rows } };
    const keys = ["L", "S"].map((size) => ({ at: "2024-01-01T12:00:00+02:00", size }));
    expect(await namesFound(sdl, { resolvers }, keys)).toEqual(["large", "small"]);
  });

  it("fail when the part of the key that they hold is out of place", async () => {
    const sdl = `type Product @key(fields: "a b") { a: ID!, b: ID!, name: String }`;
    const Entity = { findManyProductByAAndB: () => [{ b: 1 }, { b: 2 }] };
    const keys = [2, 1].map((b) => ({ a: 0, b }));
    expect((await namesFound(sdl, { resolvers: { Entity } }, keys))[0]).toMatch("another's place");
  });
});

describe("a single finder", () => {
  const keys = Array.from({ length: 120 }, (_, id) => ({ id }));

  it.each([
    [undefined, 50],
    [7, 7],
  ])("with max_concurrent_finders %s has %d calls waiting", async (limit, expected) => {
    let [waiting, peak] = [0, 0];
    const findProductById = async ({ id }: any) => {
      peak = Math.max(peak, ++waiting);
      await setTimeout(id % 3);
      waiting--;
      return row(id);
    };
    const settings = { max_concurrent_finders: limit };
    const names = await namesFound(
      PRODUCT,
      { resolvers: { Entity: { findProductById } }, settings },
      keys,
    );
    expect(names).toEqual(keys.map(({ id }) => `#${id}`));
    expect(peak).toBe(expected);
  });

  it("that uses a loader still fills one batch", async () => {
    const product = vi.fn((ids: string[]) => ids.map((id) => row(id)));
    const findProductById = ({ id }: any, _: unknown, { loaders }: any) => loaders.product.load(id);
    const options = { resolvers: { Entity: { findProductById } }, loaders: { product } };
    expect(await namesFound(PRODUCT, options, keys)).toHaveLength(120);
    expect(product).toHaveBeenCalledOnce();
  });
});

describe("a loader", () => {
  const rows = [1, 2, 3].map((id) => ({ ...row(id), sku: `s${id}` }));
  const among = (property: "id" | "sku") => (keys: unknown[]) =>
    rows.filter((each) => keys.map(String).includes(String(each[property])));

  /** Gives a function that loads keys, all through one schema. */
  function asking(name: string, loader: unknown) {
    let asked: unknown[] = [];
    const all = (_root: unknown, _args: unknown, _context: unknown, { loaders }: any) =>
      asked.map((key) => loaders[name].load(key));
    const options = { resolvers: { Query: { all } }, loaders: { [name]: loader } };
    const ask = withGraphqlJs(build(`${PRODUCT} type Query { all: [Product] }`, options));
    return async (keys: unknown[]) => {
      asked = keys;
      const answer = await ask("{ all { name } }");
      return errorsOf(answer)[0]?.[1] ?? answer.data.all.map((each: any) => each?.name ?? null);
    };
  }
  const load = async (name: string, loader: unknown, keys: unknown[]) => asking(name, loader)(keys);

  it("with a key is matched by it, and split by its own batch size", async () => {
    const loader = { key: "id", load: vi.fn(among("id")), max_batch_size: 2 };
    expect(await load("any", loader, ["2", 1, 9, 2])).toEqual(["#2", "#1", null, "#2"]);
    expect(loader.load.mock.calls.map(([keys]) => keys)).toEqual([["2", 1], [9]]);
  });

  it("takes a function for a compound key", async () => {
    const loader = { key: ({ id, sku }: any) => ({ id, sku }), load: () => rows.slice(0, 2) };
    const keys = [2, 1].map((id) => ({ sku: `s${id}`, id: `${id}` }));
    expect(await load("any", loader, keys)).toEqual(["#2", "#1"]);
  });

  it("whose name gives its key is called once", async () => {
    const loader = vi.fn(among("sku"));
    expect(await load("productsBySku", loader, ["s3", "s1"])).toEqual(["#3", "#1"]);
    expect(loader).toHaveBeenCalledOnce();
  });

  it("with no key gives each key its own row, whichever way it answers", async () => {
    const ids = fc.shuffledSubarray([1, 2, 3, 4], { minLength: 4 });
    const asked = fc.array(fc.shuffledSubarray([1, 2, 3, 4, 9], { minLength: 1 }), {
      minLength: 1,
    });
    const by = fc.constantFrom("id", "offerId", "hidden");
    const property = fc.asyncProperty(ids, ids, asked, by, async (offers, hidden, asked, by) => {
      const table = offers.map((offerId, at) => ({ ...row(at + 1), offerId }));
      const rowOf = (key: number) =>
        table.find((each: any, at) => (by === "hidden" ? hidden[at] : each[by]) === key) ?? null;
      const product = (keys: number[]) =>
        by === "hidden" ? keys.map(rowOf) : table.filter((each) => keys.includes(each[by]));
      const ask = asking("product", product);
      for (const keys of asked) {
        expect(await ask(keys)).toEqual(keys.map((key) => rowOf(key)?.name ?? null));
      }
    });
    await fc.assert(property, { seed: 13, numRuns: 60 });
  });

  it("may take whole parents as its keys", async () => {
    const parents = rows.map((product) => ({ product, siblings: [] as unknown[] }));
    for (const parent of parents) parent.siblings = parents;
    const loader = (keys: typeof parents) => keys.map(({ product }) => product);
    expect(await load("any", loader, parents)).toEqual(["#1", "#2", "#3"]);
  });

  it("is asked only once how it means its list", async () => {
    const loader = vi.fn(among("id"));
    const ask = asking("any", loader);
    expect([await ask([2, 1]), await ask([3, 2])]).toEqual([
      ["#2", "#1"],
      ["#3", "#2"],
    ]);
    expect(loader.mock.calls.map(([keys]) => keys)).toEqual([[2, 1], [2], [3, 2]]);
  });

  it("says what is wrong with its rows or its options", async () => {
    expect(await load("any", () => [row(1)], [8, 9])).toMatch('write it as { key: "id", load }');
    const successors = (ids: number[]) => ids.filter((id) => id < 2).map((id) => row(id + 1));
    expect(await load("any", successors, [1, 2])).toMatch("returned 1 item for 2 keys");
    expect(await load("any", { key: "ID", load: among("id") }, [1])).toMatch("a row lacks its key");
    await expect(load("any", { load() {}, maxBatchSize: 1 }, [])).rejects.toThrow(
      'The loader "any" has no option "maxBatchSize". Did you mean "max_batch_size"?',
    );
  });
});
