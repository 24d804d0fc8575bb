import { EventEmitter, on } from "node:events";
import { connect } from "node:net";
import { buildSchema, execute, Kind, subscribe } from "graphql";
import { pino } from "pino";
import { onTestFinished } from "vitest";
import { z } from "zod";
import { stringifyJson } from "../../common/json.js";
import { checkOperationKind } from "../../server/check-operation-kind.js";
import { coerceVariables } from "../../server/document/coerce-variables.js";
import { OperationReader } from "../../server/document/operation-reader.js";
import { featureSettings } from "../../server/features/feature-settings.js";
import { loadFeatures } from "../../server/features/load-features.js";
import { GraphQLServer } from "../../server/graphql-server.js";
import { corsSchema } from "../../server/http/cors.js";
import { limitsSchema } from "../../server/limits.js";
import type { ClientRequest, Service } from "../../server/service.js";
import { loadTls } from "../../server/tls/load-tls.js";

const schema = buildSchema(`
  scalar Json
  type Query { hello: String, echo(value: Json): Json, held: String, self: Query }
  type Mutation { bump: Int }
  type Subscription { count(to: Int!): Int, news: String, flood: String }
`);

interface Options {
  limits?: object;
  cors?: object;
  /** Such as `batching`. */
  features?: object;
  /** Stands in for the service that runs the schema above. */
  handle?: Service["handle"];
  onConnect?: Service["onConnect"];
}

/** A server on a free port, with a service that shows what reached it. It closes after the test. */
export async function serve(options: Options = {}) {
  const limits = limitsSchema.parse(options.limits ?? {});
  const reader = new OperationReader(schema, { limits, introspection: true });
  const news = new EventEmitter();
  const requests: ClientRequest[] = [];
  const logs: any[] = [];
  const held: (() => void)[] = [];
  const seen = { bumps: 0, flooded: 0, openStreams: 0 };
  const rootValue = {
    hello: "world",
    echo: ({ value }: any) => value,
    held: () => new Promise((resolve) => held.push(() => resolve("let go"))),
    self: () => rootValue,
    bump: () => ++seen.bumps,
    news: () => on(news, "news"),
    async *count({ to }: any) {
      for (let count = 1; count <= to; count++) yield { count };
    },
    async *flood() {
      for (; ; seen.flooded++) yield { flood: "x".repeat(50_000) };
    },
  };

  async function handle(request: ClientRequest) {
    const operation = reader.read(request.query, request.operationName);
    checkOperationKind(request, operation.kind);
    const variableValues = coerceVariables(schema, operation, request.variables, limits);
    const definitions = [operation.definition, ...operation.fragments.values()];
    const document = { kind: Kind.DOCUMENT, definitions } as const;
    const args = { schema, document, rootValue, variableValues };
    if (operation.kind !== "subscription") {
      return { kind: "single", body: Buffer.from(stringifyJson(await execute(args))) } as const;
    }
    const fieldResolver = (event: any, _args: any, _context: any, { fieldName }: any) =>
      Array.isArray(event) ? event[0] : event[fieldName];
    const results: any = await subscribe({ ...args, fieldResolver });
    seen.openStreams++;
    const payloads: AsyncIterableIterator<string> = {
      [Symbol.asyncIterator]: () => payloads,
      next: async () => {
        const { done, value } = await results.next();
        return { done, value: done ? undefined : stringifyJson(value) } as any;
      },
      return: () => {
        seen.openStreams--;
        return results.return();
      },
    };
    return { kind: "subscription", payloads } as const;
  }

  const service: Service = {
    onConnect: options.onConnect,
    handle(request) {
      requests.push(request);
      return (options.handle ?? handle)(request);
    },
  };
  const logger = pino({}, { write: (line) => void logs.push(JSON.parse(line)) });
  const features = z.strictObject(featureSettings).parse(options.features ?? {});
  const tlsHost = {
    logger,
    resolvePath: String,
    placeOf: () => undefined,
    onClose: onTestFinished,
  };
  const server = new GraphQLServer(service, {
    limits,
    cors: options.cors && corsSchema.parse(options.cors),
    features: await loadFeatures(features),
    tls: await loadTls({ ...features, limits }, tlsHost),
    logger,
  });
  const { url } = await server.listen({ port: 0 });
  onTestFinished(() => server.close(0));

  const post = (body: any, headers: Record<string, string> = {}) =>
    fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
  const publish = (text: string | Error) =>
    news.emit(text instanceof Error ? "error" : "news", text);
  return { server, url, post, requests, logs, held, seen, publish };
}

/** A bare socket to the server, for what no client library would do. */
export function rawSocket(url: string) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  const state = { socket, text: "", closed: new Promise((resolve) => socket.on("close", resolve)) };
  socket.setEncoding("latin1").on("error", () => {});
  socket.on("data", (text) => (state.text += text));
  onTestFinished(() => void socket.destroy());
  return state;
}

export function rawPost(query: string, ...headers: string[]) {
  const body = JSON.stringify({ query });
  const lines = ["POST /graphql HTTP/1.1", "host: localhost", "content-type: application/json"];
  return [...lines, `content-length: ${body.length}`, ...headers, "", body].join("\r\n");
}

export async function codeOf(response: Response) {
  const { errors }: any = await response.json();
  return [response.status, errors?.[0].extensions.code];
}
