// Loopback stand-ins for Apollo's and Hive's services. The tests run the makers' clients against them too.
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { Report } from "@apollo/usage-reporting-protobuf";
import { buildSchema, graphql } from "graphql";
import { onTestFinished, vi } from "vitest";

export const APOLLO_KEY = "service:shop:secret-key";
export const GRAPH_REF = "shop@prod";
export const CDN_KEY = "cdn-secret";
export const HIVE_TOKEN = "hvo1/secret-token";

type Handle = (request: IncomingMessage, response: ServerResponse, body: Buffer) => unknown;

/** While `outage` is set, it answers with that status, or not at all. */
export async function serve(handle: Handle) {
  const own = { url: "", calls: 0, outage: undefined as number | "hang" | undefined };
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    own.calls++;
    if (own.outage === undefined) await handle(request, response, body);
    else if (own.outage !== "hang") response.writeHead(own.outage).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const stop = () => void server.close().closeAllConnections();
  onTestFinished(stop);
  own.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return Object.assign(own, { stop });
}

export function setEnvironment(variables: Record<string, string>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

const UPLINK_SCHEMA = buildSchema(`
  type Query {
    routerConfig(ref: String!, apiKey: String!, ifAfterId: ID): Config!
    persistedQueries(ref: String!, apiKey: String!, ifAfterId: ID): Documents!
  }
  union Config = RouterConfigResult | Unchanged | FetchError
  union Documents = PersistedQueriesResult | Unchanged | FetchError
  type RouterConfigResult { id: ID! minDelaySeconds: Float! supergraphSDL: String! }
  type PersistedQueriesResult { id: ID! minDelaySeconds: Float! chunks: [Chunk!] }
  type Chunk { id: ID! urls: [String!]! }
  type Unchanged { id: ID! minDelaySeconds: Float! }
  type FetchError { code: String! message: String! minDelaySeconds: Float! }
`);

/** Uplink, for `GRAPH_REF`. The environment points at it, after `before` if that is given. */
export async function startUplink(sdl: string, before: string[] = []) {
  const state = {
    id: 1,
    sdl,
    chunks: {} as Record<string, object[]>,
    minDelaySeconds: 0.01,
    asked: [] as { ifAfterId: string | null }[],
    downloads: [] as string[],
  };
  const answer = (result: () => object) => (args: any) => {
    const { minDelaySeconds } = state;
    const id = `v${state.id}`;
    const fault = (code: string) => {
      const message = `No access with ${args.apiKey}`;
      return { __typename: "FetchError", code, message, minDelaySeconds };
    };
    state.asked.push({ ifAfterId: args.ifAfterId });
    if (args.apiKey !== APOLLO_KEY) return fault("AUTHENTICATION_FAILED");
    if (args.ref !== GRAPH_REF) return fault("UNKNOWN_REF");
    return {
      id,
      minDelaySeconds,
      ...(args.ifAfterId === id ? { __typename: "Unchanged" } : result()),
    };
  };
  const rootValue = {
    routerConfig: answer(() => ({ __typename: "RouterConfigResult", supergraphSDL: state.sdl })),
    persistedQueries: answer(() => ({
      __typename: "PersistedQueriesResult",
      chunks: Object.keys(state.chunks).map((id) => {
        return { id, urls: [`${server.url}/expired`, `${server.url}/chunks/${id}`] };
      }),
    })),
  };
  const server = await serve(async ({ method, url = "" }, response, body) => {
    if (method === "POST") {
      const { query: source, variables: variableValues } = JSON.parse(String(body));
      const result = await graphql({ schema: UPLINK_SCHEMA, source, variableValues, rootValue });
      return response.setHeader("content-type", "application/json").end(JSON.stringify(result));
    }
    const id = url.slice("/chunks/".length);
    const operations = state.chunks[id];
    if (!operations) return response.writeHead(403).end();
    state.downloads.push(id);
    response.end(
      JSON.stringify({ format: "apollo-persisted-query-manifest", version: 1, operations }),
    );
  });
  setEnvironment({ APOLLO_KEY, APOLLO_UPLINK_ENDPOINTS: [...before, server.url].join() });
  const publish = (change: Partial<typeof state>) =>
    Object.assign(state, change, { id: state.id + 1 });
  return Object.assign(server, { state, publish });
}

/** Hive's CDN for one target. `files` are by their path under `endpoint`. */
export async function startCdn(files: Record<string, string>) {
  const root = "/artifacts/v1/target";
  const answers: string[] = [];
  const server = await serve(({ url = "", headers }, response) => {
    const path = url.slice(root.length + 1);
    const text = files[path];
    const etag = `"${text?.length}"`;
    const status =
      headers["x-hive-cdn-key"] !== CDN_KEY
        ? 403
        : !text
          ? 404
          : headers["if-none-match"] === etag
            ? 304
            : 200;
    answers.push(`${status} ${path}`);
    response.writeHead(status, { etag }).end(status === 200 ? text : undefined);
  });
  return Object.assign(server, { endpoint: server.url + root, answers });
}

/** Takes Hive's usage reports for the target `acme/shop/prod`. */
export async function startHiveUsage() {
  const reports: any[] = [];
  const server = await serve(({ url, headers }, response, body) => {
    if (url !== "/usage/acme/shop/prod") return response.writeHead(404).end();
    if (headers.authorization !== `Bearer ${HIVE_TOKEN}`) return response.writeHead(401).end();
    if (headers["x-usage-api-version"] !== "2") return response.writeHead(400).end();
    reports.push(JSON.parse(String(body)));
    response.end("{}");
  });
  const config = { token: HIVE_TOKEN, target: "acme/shop/prod", endpoint: `${server.url}/usage` };
  return Object.assign(server, { reports, config });
}

/** Takes GraphOS's usage reports. */
export async function startApolloUsage() {
  const reports: any[] = [];
  const server = await serve(({ url, headers }, response, body) => {
    if (url !== "/api/ingress/traces") return response.writeHead(404).end();
    if (headers["x-api-key"] !== APOLLO_KEY) return response.writeHead(403).end();
    if (headers["content-encoding"] !== "gzip") return response.writeHead(400).end();
    reports.push(Report.toObject(Report.decode(gunzipSync(body)), { longs: Number }));
    response.end();
  });
  const config = { key: APOLLO_KEY, graph_ref: GRAPH_REF, endpoint: server.url };
  return Object.assign(server, { reports, config });
}
