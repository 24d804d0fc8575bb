import { GraphQLError } from "graphql";
import { LINK } from "../composition/project.js";

export const CATALOG_SDL = `
  scalar JSON
  enum Order { NEW OLD }
  input Range { from: Int, to: Float }
  input Filter { text: String, range: Range, order: Order }
  interface Node { id: ID! }
  type Product implements Node @key(fields: "id") {
    id: ID!
    sku: String @deprecated(reason: "Use id.")
    name(short: Boolean): String
    order: Order
    weight: Int
    broken: String
  }
  type Query {
    product(id: ID!): Product
    products(ids: [ID!], filter: Filter, order: Order, meta: JSON): [Product]
    node: Node
  }
  type Mutation { rename(to: String!): Product }
  type Subscription { added: Product }`;

const product = () => ({ __typename: "Product", id: "1", sku: "s", name: "n", order: "NEW" });

export const CATALOG = {
  catalog: {
    sdl: LINK + CATALOG_SDL,
    resolvers: {
      Query: { product, products: () => [product()], node: product },
      Mutation: { rename: product },
      Subscription: {
        added: {
          async *subscribe() {
            yield { added: product() };
          },
        },
      },
      Product: {
        broken() {
          throw new GraphQLError("SECRET in a message");
        },
      },
    },
  },
};

export const from = (name: string, version: string) => ({
  "apollographql-client-name": name,
  "apollographql-client-version": version,
});

export async function usageAt(adminUrl: string | undefined) {
  return (await (
    await fetch(`${adminUrl}/usage`, { headers: { connection: "close" } })
  ).json()) as any;
}

/** Who uses the coordinate, as `{ "ios 4.2": 3 }`. */
export function usersOf({ fields }: any, coordinate: string) {
  const totals: any[] = fields[coordinate] ?? [];
  return Object.fromEntries(totals.map((it) => [`${it.client} ${it.version}`.trim(), it.count]));
}
