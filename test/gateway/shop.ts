import { EventEmitter, on } from "node:events";
import type { ServerResponse } from "node:http";
import { vi } from "vitest";
import { readFixture } from "../../fixtures/read-fixture.js";
import { startGraph, startSubgraphs } from "../support/graph.js";
import type { Intercept } from "../support/subgraph.js";

const product = (id: string) => ({ id, name: `Product ${id}` });

/** Two subgraphs: `products` owns the entity, and `prices` adds to it. Product N costs N * 10. */
export function shop() {
  const feed = new EventEmitter();
  const products = {
    sdl: readFixture("prices/products"),
    resolvers: {
      Query: {
        products: () => ["1", "2"].map(product),
        product: (_: unknown, { id }: any) => product(id),
      },
      Mutation: { create: (_: unknown, { id }: any) => product(id) },
      Subscription: {
        changed: { subscribe: () => on(feed, "changed"), resolve: ([id]: any) => product(id) },
      },
    },
  };
  const prices = {
    sdl: readFixture("prices/prices"),
    resolvers: {
      Query: { currency: () => "EUR" },
      Mutation: { reprice: () => 1 },
      Product: { price: ({ id }: any) => id * 10 },
    },
  };
  return { feed, definitions: { products, prices } };
}

export async function startShop(config?: Parameters<typeof startGraph>[1]) {
  const { feed, definitions } = shop();
  const graph = await startGraph(definitions, config);
  return { feed, ...graph, ...graph.subgraphs };
}

/** The subgraphs alone, and their supergraph. */
export async function startShopSubgraphs() {
  const { subgraphs, supergraph } = await startSubgraphs(shop().definitions);
  return { supergraph, ...subgraphs };
}

/** The same supergraph with `Query.currency` renamed, which shows which of the two is served. */
export const renamed = (supergraph: string) => supergraph.replace("currency:", "money:");

export const PRICES = "{ products { name price } }";
export const PRICED = {
  data: {
    products: [
      { name: "Product 1", price: 10 },
      { name: "Product 2", price: 20 },
    ],
  },
};

export function sendJson(response: ServerResponse, body: string | Buffer, status = 200, more = {}) {
  response.writeHead(status, { "content-type": "application/json", ...more }).end(body);
}

export const answering: Intercept = async ({ response, answer }) =>
  sendJson(response, await answer());

/** Each request gets the next of these, and the ones after them are answered properly. */
export function inTurn(...intercepts: Intercept[]): Intercept {
  return (call) => (intercepts.shift() ?? answering)(call);
}

/** Holds back every answer until `release()`. `dropped` counts requests that the gateway gave up. */
export function hold(subgraph: { intercept: Intercept | undefined }) {
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const gate = { release, dropped: 0 };
  subgraph.intercept = async (call) => {
    call.response.on("close", () => (gate.dropped += call.response.writableEnded ? 0 : 1));
    await released;
    await answering(call);
  };
  return gate;
}

export const until = (condition: () => unknown) =>
  vi.waitUntil(condition, { timeout: 20_000, interval: 5 });

export const codesOf = (result: any) => result.errors?.map((error: any) => error.extensions.code);
