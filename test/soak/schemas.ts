import { setTimeout as sleep } from "node:timers/promises";

const LINK =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key"])';

/** Recent orders, to see one that comes twice. */
const orders = new Set<string>();

function order(id: string) {
  if (orders.has(id)) return { id: "ordered twice" };
  orders.add(id);
  if (orders.size > 10_000) orders.delete(orders.values().next().value!);
  return { id };
}

async function* ticks(prefix: string) {
  for (let index = 0; ; index++) {
    yield { ticks: { id: `${prefix}-${index}` } };
    await sleep(5);
  }
}

async function* flood() {
  for (;;) yield { flood: await sleep(50, "x".repeat(100_000)) };
}

/** Every value is made of the item's id and the client's header, so a mix-up always shows. */
export const SUBGRAPHS = {
  items: {
    sdl: `${LINK}
      type Query { items(prefix: String!, count: Int!): [Item!], edition: Int }
      type Mutation { order(id: ID!): Item }
      type Subscription { ticks(prefix: String!): Item }
      type Item @key(fields: "id") { id: ID! }`,
    resolvers: {
      Query: {
        items: (_: unknown, { prefix, count }: any) =>
          Array.from({ length: count }, (_, index) => ({ id: `${prefix}-${index}` })),
      },
      Mutation: { order: (_: unknown, { id }: any) => order(id) },
      Subscription: {
        ticks: { subscribe: (_: unknown, { prefix }: any) => ticks(prefix) },
      },
    },
  },
  // For the hostile clients, so that it is the gateway that they burden, and not `items`.
  bulk: {
    sdl: `${LINK}
      type Query {
        copies(count: Int!): [Item!]
        text(length: Int!): String
        wait(filters: [Filter]): Boolean
      }
      type Subscription { flood: String }
      input Filter { id: ID }
      type Item @key(fields: "id") { id: ID! }`,
    resolvers: {
      Query: {
        copies: (_: unknown, { count }: any) => Array(count).fill({ id: "copy" }),
        text: (_: unknown, { length }: any) => "x".repeat(length),
        wait: () => sleep(2000, true),
      },
      Subscription: { flood: { subscribe: flood } },
    },
  },
  prices: extension("price"),
  stock: extension("stock", {
    manual: () => "x".repeat(10_000),
    broken: () => new Error("It is broken."),
  }),
};

function extension(field: string, others = {}) {
  const fields = [field, ...Object.keys(others)].map((name) => `${name}: String`);
  return {
    sdl: `${LINK} type Item @key(fields: "id") { id: ID!, ${fields} }`,
    resolvers: {
      Item: {
        ...others,
        [field]: ({ id }: any, _: unknown, client: string) => `${field} of ${id} for ${client}`,
      },
    },
  };
}

export type SubgraphName = keyof typeof SUBGRAPHS;
