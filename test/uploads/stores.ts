import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { graphql, parse } from "graphql";
import GraphQLUpload from "graphql-upload/GraphQLUpload.mjs";
import processRequest from "graphql-upload/processRequest.mjs";
import { createYoga } from "graphql-yoga";
import { onTestFinished } from "vitest";
import { buildSubgraph } from "../../subgraph-kit/index.js";
import { LINK, serve } from "../kit/kit.js";
import { startGateway, supergraphOf } from "../support/graph.js";

export const KINDS = ["Yoga", "graphql-upload", "kit", "local"] as const;
export type Kind = (typeof KINDS)[number];

/** The fields of the subgraph `a` are `aOne`, `aMany` and so on. */
export const sdlOf = (name: string) => `${LINK}
  scalar Upload
  input Album { title: String, cover: Upload, pages: [Upload!] }
  type Query { ${name}Look(file: Upload!): String }
  type Subscription { ${name}Watch(file: Upload!): String }
  type Mutation {
    ${name}One(file: Upload!): String
    ${name}Many(files: [Upload!]!): [String]
    ${name}Album(album: Album!): [String]
    ${name}Unread(file: Upload, note: String): String
  }`;

/** What a store says of a file that it has read. */
export function receipt(name: string, content: string | Buffer, type = "text/plain") {
  return `${name} ${type} ${createHash("sha1").update(content).digest("hex")}`;
}

/** Resolvers that read files as any of the servers gives them, and note how far they came. */
export function store(name: string) {
  const seen = { bytes: 0, whole: 0, failed: 0 };
  async function read(upload: any) {
    try {
      const file = await upload;
      const hash = createHash("sha1");
      for await (const chunk of file.createReadStream?.() ?? file.stream()) {
        seen.bytes += chunk.length;
        hash.update(chunk);
      }
      seen.whole++;
      return `${file.filename ?? file.name} ${file.mimetype ?? file.type} ${hash.digest("hex")}`;
    } catch (error) {
      seen.failed++;
      throw error;
    }
  }
  const resolvers = {
    Query: { [`${name}Look`]: (_: unknown, { file }: any) => read(file) },
    Mutation: {
      [`${name}One`]: (_: unknown, { file }: any) => read(file),
      [`${name}Many`]: (_: unknown, { files }: any) => files.map(read),
      [`${name}Album`]: (_: unknown, { album }: any) => [
        album.title,
        ...[album.cover, ...album.pages].map(read),
      ],
      [`${name}Unread`]: () => "unread",
    },
  };
  return { seen, resolvers };
}

export async function listen(handler: RequestListener) {
  const server = createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`;
}

/** The subgraph's entry in the gateway's config. */
async function start(kind: Kind, sdl: string, resolvers: any) {
  if (kind === "kit")
    return { url: (await serve(undefined, { typeDefs: sdl, resolvers, uploads: true })).url };
  if (kind === "local") {
    return { local: { schema: buildSubgraph({ typeDefs: sdl, resolvers }), uploads: true } };
  }
  const typeDefs = parse(sdl);
  if (kind === "Yoga") {
    const schema = buildSubgraphSchema({ typeDefs, resolvers });
    return { url: await listen(createYoga({ schema, logging: false })) };
  }
  const schema = buildSubgraphSchema({
    typeDefs,
    resolvers: { ...resolvers, Upload: GraphQLUpload },
  });
  const url = await listen(async (request, response) => {
    const isForm = request.headers["content-type"]?.startsWith("multipart/");
    const body: any = await (isForm ? processRequest(request, response) : json(request));
    const result = await graphql({ schema, source: body.query, variableValues: body.variables });
    response.setHeader("content-type", "application/json").end(JSON.stringify(result));
  });
  return { url };
}

/** The subgraphs `a` and `b`, both of one kind, behind a gateway. */
export async function startStores(kind: Kind, config: any = {}) {
  const [a, b] = [store("a"), store("b")];
  const subgraphs = {
    a: { ...(await start(kind, sdlOf("a"), a.resolvers)), ...config.subgraphs?.a },
    b: await start(kind, sdlOf("b"), b.resolvers),
  };
  const url = "http://127.0.0.1:1/graphql";
  const supergraph = supergraphOf({ a: { sdl: sdlOf("a"), url }, b: { sdl: sdlOf("b"), url } });
  const gateway = await startGateway(supergraph, { uploads: true, ...config, subgraphs });
  return { ...gateway, a: a.seen, b: b.seen };
}
