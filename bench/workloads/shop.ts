import { readFixture } from "../../fixtures/read-fixture.js";
import type { Graph, Row } from "./workload.js";

const PRODUCT_COUNT = 10_000;
const USERS = ["Ash", "Birch", "Cedar", "Elm", "Hazel", "Larch"];
const REVIEWED_PRODUCTS = [1, 1, 1, 1, 2, 2, 2, 2, 3, 4, 4];
const REVIEW_TEXT = "It arrived on time, it does what the page says, and I would buy it again. "
  .repeat(5)
  .slice(0, 330);

const user = (id: number): Row => ({ __typename: "User", id: String(id) });
const product = (upc: number): Row => ({ __typename: "Product", upc: String(upc) });
const review = (id: number): Row => ({ __typename: "Review", id: String(id) });
const post = (id: number): Row => ({ __typename: id % 2 ? "Article" : "Video", id: String(id) });
const upTo = (count: unknown): number[] => Array.from({ length: Number(count) }, (_, i) => i + 1);
const price = ({ upc }: Row): number => 50 + ((Number(upc) * 379) % 1500);

const POST = {
  title: ({ id }: Row) => `Post ${id}`,
  author: ({ id }: Row) => user((Number(id) % USERS.length) + 1),
};

const RESOLVERS: Record<string, Record<string, (row: Row, args: Row) => unknown>> = {
  Query: {
    me: () => user(1),
    user: (_, { id }) => user(Number(id)),
    users: () => upTo(USERS.length).map(user),
    topProducts: (_, { first }) => upTo(Math.min(Number(first), PRODUCT_COUNT)).map(product),
    feed: (_, { first }) => upTo(first).map(post),
    search: (_, { text, first }) =>
      upTo(first).map((n) => [product, user, post][(n + String(text).length) % 3]?.((n % 6) + 1)),
  },
  User: {
    name: ({ id }) => `${USERS[Number(id) - 1]} Example`,
    username: ({ id }) => USERS[Number(id) - 1]?.toLowerCase(),
    birthday: ({ id }) => 1_000_000 * Number(id),
    reviews: () => upTo(2).map(review),
    posts: ({ id }, { first }) => upTo(first).map((n) => post(n + Number(id))),
  },
  Product: {
    name: ({ upc }) => `Product ${upc}`,
    price,
    weight: ({ upc }) => 10 + ((Number(upc) * 37) % 990),
    inStock: ({ upc }) => Number(upc) % 3 !== 0,
    shippingEstimate: (sent) =>
      Number(sent.price) > 1000 ? 0 : Math.round(Number(sent.weight) / 2),
    reviews: ({ upc }) =>
      REVIEWED_PRODUCTS.flatMap((of, i) => (of === Number(upc) ? [review(i + 1)] : [])),
  },
  Review: {
    body: () => REVIEW_TEXT,
    product: ({ id }) => product(Number(REVIEWED_PRODUCTS[Number(id) - 1])),
    author: () => user(1),
  },
  Article: { ...POST, words: ({ id }) => 400 * Number(id), about: () => upTo(2).map(product) },
  Video: { ...POST, seconds: ({ id }) => 45 * Number(id) },
};

export function shopFile(name: string): string {
  return readFixture(`shop/${name}`);
}

function shopOf(name: string, subgraphs: string[]): Graph {
  return {
    name,
    subgraphs: subgraphs.map((subgraph) => ({ name: subgraph, sdl: shopFile(subgraph) })),
    resolve(row, args, _context, { parentType, fieldName }): unknown {
      const resolver = RESOLVERS[parentType.name]?.[fieldName];
      return resolver ? resolver(row, args) : row[fieldName];
    },
  };
}

const FOUR = ["accounts", "inventory", "products", "reviews"];
export const SHOP = shopOf("shop", FOUR);
/** With a fifth subgraph, which brings an interface and a union. */
export const SHOP_WITH_CONTENT = shopOf("content", [...FOUR, "content"]);
