import { ApolloServer } from "@apollo/server";
import { ApolloServerPluginInlineTraceDisabled } from "@apollo/server/plugin/disabled";
import { ApolloServerPluginSubscriptionCallback } from "@apollo/server/plugin/subscriptionCallback";
import { startStandaloneServer } from "@apollo/server/standalone";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { parse } from "graphql";
import { onTestFinished } from "vitest";
import { startSubgraphs, supergraphOf } from "../support/graph.js";
import { shop } from "./shop.js";

export const CALLBACK = { subgraphs: { products: { subscription_protocol: "callback" } } } as const;

/**
 * The shop, with `products` on Apollo Server and its callback plugin. `via.origin` sends the
 * callbacks elsewhere, as a load balancer would. Each has a new connection, so workers take turns.
 */
export async function startApolloShop() {
  const { feed, definitions } = shop();
  const { subgraphs } = await startSubgraphs(definitions);
  const { sdl } = subgraphs.products;
  const calls: { url: string; action: string; status: number }[] = [];
  const via = { origin: "" };
  const fetcher = async (url: string, init: any) => {
    const target = via.origin ? via.origin + new URL(url).pathname : url;
    const headers = { ...init.headers, connection: "close" };
    const response = await fetch(target, { ...init, headers });
    calls.push({ url, action: JSON.parse(init.body).action, status: response.status });
    return response;
  };
  const server = new ApolloServer({
    schema: buildSubgraphSchema({
      typeDefs: parse(sdl),
      resolvers: definitions.products.resolvers,
    }),
    plugins: [
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginSubscriptionCallback({ fetcher, retry: { retries: 0 } }),
    ],
    stopOnTerminationSignals: false,
  });
  const { url } = await startStandaloneServer(server, { listen: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.stop());
  const supergraph = supergraphOf({ products: { sdl, url }, prices: subgraphs.prices });
  return { feed, server, supergraph, calls, via };
}
