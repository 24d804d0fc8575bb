import { print } from "graphql";
import { expect, it } from "vitest";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import { startGateway, startSubgraphs } from "../support/graph.js";

const INPUTS = `
  enum Unit { KG, LB }
  input Scale { unit: Unit, others: [Unit], note: String }`;
const WEIGHT = "weight(unit: Unit, units: [[Unit!]], scales: [Scale], note: String): String";
const ARGUMENTS = String.raw`unit: LB, units: [[KG, LB]], scales: {unit: KG, others: LB, note: \"KG\"}, note: \"LB\"`;

const definitions = {
  products: {
    sdl: `${INPUTS}
      type Query { product: Product }
      type Product @key(fields: "id") { id: ID!, ${WEIGHT}, box: Box }
      type Box @shareable { size(unit: Unit): String }`,
    resolvers: {
      Query: { product: () => ({ id: "1", box: {} }) },
      Product: { weight: (_: unknown, args: object) => JSON.stringify(args) },
      Box: { size: (_: unknown, { unit }: any) => unit },
    },
  },
  shipping: {
    sdl: `${INPUTS}
      type Product @key(fields: "id") {
        id: ID!
        ${WEIGHT} @external
        box: Box @external
        label: [String] @requires(fields: "weight(${ARGUMENTS}) box { ... on Box { size(unit: KG) } }")
      }
      type Box @shareable { size(unit: Unit): String }`,
    resolvers: { Product: { label: ({ weight, box }: any) => [weight, box.size] } },
  },
};

const quoted = (supergraph: string) =>
  supergraph.replace(/requires: ".*"/, (text) => text.replace(/(?<!")\b(KG|LB)\b/g, '\\"$1\\"'));

it("sends an enum that `requires` writes as a string as an enum, and a string as a string", async () => {
  const { supergraph } = await startSubgraphs(definitions);
  expect(quoted(supergraph)).toContain(String.raw`units: [[\"KG\", \"LB\"]]`);
  const { query } = await startGateway(quoted(supergraph));
  const { data, errors } = await query("{ product { label } }");
  expect(errors).toBeUndefined();
  expect(JSON.parse(data.product.label[0])).toEqual({
    unit: "LB",
    units: [["KG", "LB"]],
    scales: [{ unit: "KG", others: ["LB"], note: "KG" }],
    note: "LB",
  });
  expect(data.product.label[1]).toBe("KG");
});

it("reads a key and `provides` in the same way", async () => {
  const { supergraph } = await startSubgraphs(definitions);
  const set = String.raw`"weight(unit: \"KG\", note: \"KG\")"`;
  const { types } = loadSupergraph(
    supergraph
      .replace('key: "id"', `key: ${set}`)
      .replace(/(product: Product @join__field\(graph: PRODUCTS)/, `$1, provides: ${set}`),
  );
  const key = types.get("Product")!.keys[0]!.fields;
  const provides = types.get("Query")!.fields.get("product")!.sources[0]!.provides!;
  for (const each of [key, provides]) expect(print(each)).toContain('(unit: KG, note: "KG")');
});
