import { readFileSync } from "node:fs";
import { buildSubgraphSchema } from "@apollo/subgraph";
import DataLoader from "dataloader";
import { parse } from "graphql";
import { rowOf } from "./rows.js";

export const schema = buildSubgraphSchema({
  typeDefs: parse(readFileSync(new URL("schema.graphql", import.meta.url), "utf8")),
  resolvers: {
    Query: { product: (_root, { upc }) => rowOf(upc) },
    Product: {
      __resolveReference: async ({ upc, weight }, { loader }) => ({
        ...(await loader.load(upc)),
        weight,
      }),
      shippingEstimate: ({ weight, rate }) => weight * rate,
    },
  },
});

export const context = () => ({ loader: new DataLoader(async (upcs) => upcs.map(rowOf)) });
