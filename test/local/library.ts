import { EventEmitter, on } from "node:events";
import { GraphQLError } from "graphql";
import { onTestFinished } from "vitest";
import { createLogger } from "../../common/logger.js";
import { buildSubgraph, serveSubgraph } from "../../subgraph-kit/index.js";
import { LINK } from "../composition/project.js";
import { startGateway, supergraphOf } from "../support/graph.js";

export const BOOKS = `${LINK}
  scalar Big
  type Query { books: [Book!]! header(name: String!): String big(n: Big): Big slow: Int text(size: Int!): String }
  type Mutation { slowly: Int }
  type Subscription { added(fails: String): Book told: String flood: String }
  type Book @key(fields: "id") { id: ID! title: String }`;
export const STOCK = `${LINK} type Book @key(fields: "id") { id: ID! copies: Int }`;

const coded = (message: string, more = {}) =>
  new GraphQLError(message, { extensions: { code: "NOPE", ...more } });

/** Two subgraphs as `serveSubgraph` takes them, with what a test can see of them. */
export function library() {
  const feed = new EventEmitter();
  const seen = { keys: [] as string[], started: 0, aborted: 0, finished: 0, floodEnded: false };
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const slow = async (_: unknown, __: unknown, { request }: any) => {
    seen.started++;
    request.signal.addEventListener("abort", () => seen.aborted++);
    await released;
    return ++seen.finished;
  };
  const context = (request: any) => {
    if (request.headers["x-refuse"]) throw coded("Keep out.", { http: { status: 401 } });
    request.addResponseHeader("Set-Cookie", "a=1");
    request.addResponseHeader("set-cookie", "b=2");
    return { request };
  };
  const books = {
    Query: {
      books: () => ["1", "coded", "crash"].map((id) => ({ id, title: `Book ${id}` })),
      header: (_: unknown, { name }: any, { request }: any) => request.headers[name],
      big: (_: unknown, { n }: any) => n,
      text: (_: unknown, { size }: any) => "é".repeat(size),
      slow,
    },
    Mutation: { slowly: slow },
    Subscription: {
      added: {
        subscribe(_: unknown, { fails }: any) {
          if (fails) throw coded(fails);
          return on(feed, "added");
        },
        resolve: ([id]: any) => ({ id }),
      },
      told: {
        async *subscribe(_: unknown, __: unknown, { request }: any) {
          yield { told: `${request.headers["x-user"]} ${request.connectionParams?.token}` };
        },
      },
      flood: {
        async *subscribe() {
          try {
            while (true) yield { flood: "x".repeat(1000) };
          } finally {
            seen.floodEnded = true;
          }
        },
      },
    },
  };
  const findBookById = ({ id }: any) => {
    seen.keys.push(id);
    if (id === "coded") throw coded("Not counted.");
    if (id === "crash") throw new Error("s3cret");
    return { id, copies: 3 };
  };
  const stock = { Entity: { findBookById } };
  const subgraphs = {
    books: { schema: buildSubgraph({ typeDefs: BOOKS, resolvers: books }), context },
    stock: { schema: buildSubgraph({ typeDefs: STOCK, resolvers: stock }) },
  };
  return { feed, seen, release, subgraphs };
}

export const SUPERGRAPH = () =>
  supergraphOf({
    books: { sdl: BOOKS, url: "http://127.0.0.1:1/books" },
    stock: { sdl: STOCK, url: "http://127.0.0.1:1/stock" },
  });

/** The library behind a gateway. `server` has the kit's settings for each subgraph. */
export async function startLibrary(mode: "local" | "split", config: any = {}, server: any = {}) {
  const { subgraphs, ...rest } = library();
  const settings: any = {};
  for (const [name, subgraph] of Object.entries(subgraphs)) {
    const options = { ...subgraph, ...server[name] };
    const reach = mode === "local" ? { local: options } : { url: await serve(options) };
    settings[name] = { ...config.subgraphs?.[name], ...reach };
  }
  const gateway = await startGateway(SUPERGRAPH(), { ...config, subgraphs: settings });
  onTestFinished(rest.release);
  return { ...rest, ...gateway };
}

async function serve(options: any) {
  const { url, close } = await serveSubgraph({
    ...options,
    port: 0,
    logger: createLogger("silent"),
  });
  onTestFinished(close);
  return url;
}
