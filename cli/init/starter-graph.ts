import { FIRST_TEST, firstTest } from "./first-test.js";
import { linkFederation, type SubgraphScaffold, subgraphYaml } from "./scaffold.js";

const PRODUCTS_SCHEMA = `${linkFederation("key")}

type Query {
  products: [Product!]!
}

type Product @key(fields: "id") @entityResolver(multi: true) {
  id: ID!
  name: String!
}
`;

const PRODUCTS_RESOLVERS = `import type { Product, Resolvers } from "./generated/types.js";

const products: Product[] = [
  { id: "1", name: "Rope" },
  { id: "2", name: "Anchor" },
];

export const resolvers: Resolvers = {
  Query: {
    products: () => products,
  },
  Entity: {
    // One call gets every key that a request needs, and returns the rows that exist, in any order.
    findManyProductById: (keys) =>
      products.filter((product) => keys.some((key) => key.id === product.id)),
  },
};
`;

const REVIEWS_SCHEMA = `${linkFederation("key")}

type Query {
  reviews: [Review!]!
}

type Review {
  body: String!
  product: Product!
}

type Product @key(fields: "id") {
  id: ID!
  reviews: [Review!]! @tsField(batch: true)
}
`;

const REVIEWS_RESOLVERS = `import type { Resolvers, Review } from "./generated/types.js";

const reviews: Review[] = [
  { body: "Holds fast.", product: { id: "1" } },
  { body: "Heavy, as promised.", product: { id: "2" } },
];

export const resolvers: Resolvers = {
  Query: {
    reviews: () => reviews,
  },
  Product: {
    // A batch field gets all of its parents at once, and gives one result for each.
    reviews: (products) =>
      products.map(({ id }) => reviews.filter((review) => review.product.id === id)),
  },
};
`;

/** Two subgraphs that share an entity. */
export const STARTER_GRAPH: readonly SubgraphScaffold[] = [
  {
    name: "products",
    port: 4001,
    files: {
      "subgraph.yaml": subgraphYaml(4001),
      "schema.graphql": PRODUCTS_SCHEMA,
      "resolvers.ts": PRODUCTS_RESOLVERS,
      [FIRST_TEST]: firstTest({ type: "Product", field: "name", value: '{ name: "Rope" }' }),
    },
  },
  {
    name: "reviews",
    port: 4002,
    files: {
      "subgraph.yaml": subgraphYaml(4002),
      "schema.graphql": REVIEWS_SCHEMA,
      "resolvers.ts": REVIEWS_RESOLVERS,
      [FIRST_TEST]: firstTest({
        type: "Product",
        field: "reviews { body }",
        value: '{ reviews: [{ body: "Holds fast." }] }',
      }),
    },
  },
];
