import { expect, test } from "vitest";
import { composeSources } from "../../composition/compose-sources.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";

const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.12", import: ["@key", "@cacheTag"])\n`;
const compose = (sdl: string) => composeSources([{ name: "shop", url: "http://shop", sdl }]);

test("warns at the @link of a spec that the gateway refuses", () => {
  const { sdl, warnings } = compose(`${LINK}
    extend schema @link(url: "https://specs.apollo.dev/connect/v0.2", import: ["@connect"])
    type Query { name: String @connect(http: { GET: "http://shop/name" }, selection: "$") }`);
  expect(warnings).toMatchObject([
    { severity: "warning", code: "UNSUPPORTED_FEATURE", subgraph: "shop", place: { line: 3 } },
  ]);
  expect(warnings[0]?.message).toContain("@connect");
  expect(() => loadSupergraph(sdl)).toThrow("does not implement");
});

test("warns of each @cacheTag that can give no tag, and of no other", () => {
  const { sdl, warnings } = compose(`${LINK}
    input By { id: ID ids: [ID] }
    type Query {
      a(by: By!): Item @cacheTag(format: "a") @cacheTag(format: "a-{$args.by.id}")
      b(by: By): Int @cacheTag(format: "{$args.by}") @cacheTag(format: "{$args.by.ids}")
      c(id: ID): Int @cacheTag(format: "{$args.di}") @cacheTag(format: "{$key.id}") @cacheTag(format: "{id")
    }
    type Item @key(fields: "shop { id } sku") @key(fields: "shop { id } upc")
      @cacheTag(format: "{$key.shop.id}") @cacheTag(format: "{$key.sku}") @cacheTag(format: "{$key.shop}") {
      shop: Shop! sku: ID! upc: ID! @cacheTag(format: "field")
    }
    type Shop @cacheTag(format: "plain") { id: ID! }`);
  expect(new Set(warnings.map(({ code }) => code))).toEqual(new Set(["CACHE_TAG_INVALID"]));
  expect(
    warnings.map(({ message, place }) => `${place?.line} ${message.split('"')[1]}`).sort(),
  ).toEqual([
    "10 {$key.shop}",
    "10 {$key.sku}",
    "11 field",
    "13 plain",
    "6 {$args.by.ids}",
    "6 {$args.by}",
    "7 {$args.di}",
    "7 {$key.id}",
    "7 {id",
  ]);
  expect(loadSupergraph(sdl).subgraphs).toHaveLength(1);
});
