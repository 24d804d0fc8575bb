import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { buildSchema, graphql } from "graphql";
import { onTestFinished, vi } from "vitest";
import { stringify } from "yaml";
import { parseJson, stringifyJson } from "../../common/json.js";
import { generate } from "../../subgraph-kit/generator/index.js";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { folderWith } from "../support/folder.js";

export const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9",
  import: ["@key", "@external", "@requires", "@shareable", "@tag"])\n`;

export interface Received {
  method: string;
  url: string;
  headers: Record<string, any>;
  body: string;
}

type Answer = { status?: number; body?: unknown; headers?: Record<string, string> } | "hang up";

/** An HTTP server that keeps its requests, and stops after the test. A text is sent as it is. */
export async function startHttp(answer: (request: Received) => Answer | Promise<Answer>) {
  const requests: Received[] = [];
  const server = createServer(async (request, response) => {
    const { method = "", url = "", headers } = request;
    const received = { method, url, headers, body: await text(request) };
    requests.push(received);
    const reply = await answer(received);
    if (reply === "hang up") return void request.socket.destroy();
    const { status = 200, body = "" } = reply;
    response.writeHead(status, { "content-type": "application/json", ...reply.headers });
    response.end(typeof body === "string" ? body : stringifyJson(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => void server.close().closeAllConnections();
  onTestFinished(stop);
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}`, port, requests, stop };
}

/** A GraphQL service on graphql-js, which knows nothing of federation. */
export async function startPlain(sdl: string, rootValue: object) {
  const schema = buildSchema(sdl);
  const operations: { query: string; variables: any }[] = [];
  const server = await startHttp(async ({ method, body }) => {
    if (method !== "POST") return { status: 405 };
    const { query, variables } = parseJson(body) as any;
    operations.push({ query, variables });
    return { body: await graphql({ schema, rootValue, source: query, variableValues: variables }) };
  });
  return { ...server, url: `${server.url}/graphql`, operations };
}

/** A subgraph's folder with these sources. */
export function subgraphFolder(sources: object, files: Record<string, string> = {}) {
  return folderWith({
    "subgraph.yaml": stringify({
      schema: "schema.graphql",
      sources,
      server: { log: { level: "silent" } },
    }),
    "package.json": '{ "type": "module" }',
    ...files,
    "schema.graphql": LINK + (files["schema.graphql"] ?? ""),
  });
}

/** The SDL that `sennit generate` publishes, and its warnings. */
export async function generated(folder: string) {
  const printed = vi.spyOn(console, "error").mockImplementation(() => {});
  try {
    const { warnings } = await generate(folder);
    const said = [...printed.mock.calls.flat(), ...warnings.map(({ message }) => message)];
    const sdl = readFileSync(join(folder, "generated/schema.graphql"), "utf8");
    return { sdl, said: said.join("\n") };
  } finally {
    printed.mockRestore();
  }
}

/** Serves it as `sennit serve` does. */
export async function serveSources(sources: object, files?: Record<string, string>) {
  const { url, close } = await serveFolder(subgraphFolder(sources, files), { port: 0 });
  onTestFinished(close);
  const post = async (body: object, headers = {}) => {
    const options = { method: "POST", headers: { "content-type": "application/json", ...headers } };
    return (await fetch(url, { ...options, body: stringifyJson(body) })).text();
  };
  const query = async (query: string, variables?: object, headers?: object) =>
    parseJson(await post({ query, variables }, headers)) as any;
  const entities = (__typename: string, selection: string, keys: object[]) =>
    query(
      `query ($r: [_Any!]!) { _entities(representations: $r) { ... on ${__typename} { ${selection} } } }`,
      { r: keys.map((key) => ({ __typename, ...key })) },
    );
  const sdl = async (): Promise<string> => (await query("{ _service { sdl } }")).data._service.sdl;
  return { url, query, entities, sdl };
}

/** A response's errors as `path: message`, in a fixed order. */
export function errorsOf({ errors = [] }: any): string[] {
  return errors.map(({ path, message }: any) => `${path?.join(".")}: ${message}`).sort();
}
