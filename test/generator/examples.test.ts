import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { generate } from "../../subgraph-kit/generator/index.js";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { invalidate } from "../ops/shop.js";
import { ROOT, readFromRoot } from "../support/checkout.js";
import { clientOf, startGateway, supergraphOf } from "../support/graph.js";
import { compile } from "./project.js";

const SHOP = Object.keys(parse(readFileSync(join(ROOT, "supergraph.yaml"), "utf8")).subgraphs);

async function serve(example: string) {
  const { url, close } = await serveFolder(join(ROOT, "examples", example), { port: 0 });
  onTestFinished(() => close());
  return { url, ...clientOf(url) };
}

test.each([...SHOP.map((name) => `shop/${name}`), "plugin"])(
  "generating examples/%s again changes nothing",
  async (example) => {
    const result = await generate(join(ROOT, "examples", example), { check: true });
    expect(result).toMatchObject({ changed: [], warnings: [] });
  },
);

test("the examples type-check", async () => {
  expect(await compile(join(ROOT, "examples"))).toBe("");
});

test("the shop answers a query that crosses all four subgraphs", async () => {
  const subgraphs: Record<string, { sdl: string; url: string }> = {};
  for (const name of SHOP) {
    const sdl = readFileSync(join(ROOT, "examples/shop", name, "generated/schema.graphql"), "utf8");
    subgraphs[name] = { sdl, url: (await serve(`shop/${name}`)).url };
  }
  const { query } = await startGateway(supergraphOf(subgraphs));
  const answer = await query(`{
    topProducts(first: 2) {
      price shippingEstimate variants { size inStock }
      reviews(first: 1) { author { username name } product { name } }
    }
  }`);
  const review = (username: string, product: string) => ({
    author: { username, name: `The ${username}` },
    product: { name: product },
  });
  expect(answer).toEqual({
    data: {
      topProducts: [
        {
          price: 2400,
          shippingEstimate: 750,
          variants: [
            { size: "10 m", inStock: 14 },
            { size: "30 m", inStock: 3 },
          ],
          reviews: [review("skipper", "Manila rope")],
        },
        {
          price: 12900,
          shippingEstimate: 0,
          variants: [{ size: "small", inStock: 5 }],
          reviews: [review("bosun", "Folding anchor")],
        },
      ],
    },
  });
});

test("the cached shop shows a new review at once, and drops its catalog by tag", async () => {
  const subgraphs = Object.fromEntries(
    SHOP.map((name) => [
      name,
      { sdl: readFromRoot(`examples/shop/${name}/generated/schema.graphql`), url: "" },
    ]),
  );
  const config = parse(readFromRoot("examples/shop/cached.yaml"));
  for (const name of SHOP) config.subgraphs[name].local = join(ROOT, "examples/shop", name);
  const { query, adminUrl } = await startGateway(supergraphOf(subgraphs), {
    ...config,
    admin: { port: 0 },
  });
  const read = async () =>
    JSON.stringify(await query("{ topProducts { reviews(first: 99) { body } } }"));
  expect(await read()).not.toContain("Cached?");
  await query(
    'mutation { addReview(input: { upc: "3", body: "Cached?" }) { id } }',
    {},
    { "x-user-id": "1" },
  );
  expect(await read()).toContain("Cached?");
  expect(await invalidate(adminUrl, { tag: "catalog" })).toEqual({ status: 200, removed: 1 });
});

describe("the shop's directives", () => {
  const add = 'mutation ($body: String!) { addReview(input: { upc: "3", body: $body }) { body } }';
  const signedIn = { "x-user-id": "1" };

  test("refuse someone who is not signed in", async () => {
    const { errors } = await (await serve("shop/reviews")).query(add, { body: "Fine." });
    expect(errors).toMatchObject([{ extensions: { code: "UNAUTHENTICATED" } }]);
  });

  test("trim input, and then check its length", async () => {
    const { query } = await serve("shop/reviews");
    expect((await query(add, { body: " Fine. " }, signedIn)).data.addReview.body).toBe("Fine.");
    const { errors } = await query(add, { body: "   " }, signedIn);
    expect(errors).toMatchObject([{ message: "Use 1 to 500 characters." }]);
  });
});

test("the example plugin answers its field, and keeps its directive to itself", async () => {
  const { query } = await serve("plugin");
  const { data } = await query(
    "{ a: ownerOf(type: Invoice) b: ownerOf(type: Currency) _service { sdl } }",
  );
  expect(data).toMatchObject({ a: "billing", b: "platform" });
  expect(data._service.sdl).not.toContain("@owner");
});
