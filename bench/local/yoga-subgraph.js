// One subgraph of the example shop on the usual stack: node yoga-subgraph.js NAME PORT
// It calls the example's own functions. The data is in memory, so a DataLoader would only slow it.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { parse } from "graphql";
import { createYoga } from "graphql-yoga";

const [name, port] = process.argv.slice(2);
const folder = new URL(`../../examples/shop/${name}/`, import.meta.url);
const { Entity, ...own } = (await import(new URL("resolvers.ts", folder).href)).resolvers;

const oneOf = (batch) => (item, args) => batch([item], args)[0];

const resolversOf = {
  accounts: () => ({ ...own, User: { __resolveReference: Entity.findUserById } }),
  products: () => ({
    ...own,
    Product: {
      ...own.Product,
      price: (product) => product.priceInCents,
      __resolveReference: oneOf(Entity.findManyProductByUpc),
    },
    Variant: { __resolveReference: oneOf(Entity.findManyVariantByProductUpcAndSize) },
  }),
  inventory: () => ({
    Product: {
      shippingEstimate: (product) =>
        own.Product.shippingEstimate(product, {}, {}, { requires: product }),
    },
    Variant: { __resolveReference: oneOf(Entity.findManyVariantByProductUpcAndSize) },
  }),
  reviews: () => ({
    Review: own.Review,
    Product: { reviews: oneOf(own.Product.reviews) },
    User: { reviews: oneOf(own.User.reviews) },
  }),
};

const typeDefs = parse(readFileSync(new URL("generated/schema.graphql", folder), "utf8"));
const schema = buildSubgraphSchema({ typeDefs, resolvers: resolversOf[name]() });
createServer(createYoga({ schema })).listen(Number(port), "127.0.0.1");
