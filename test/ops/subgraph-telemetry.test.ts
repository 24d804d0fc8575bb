import { AsyncLocalStorage } from "node:async_hooks";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { context, ROOT_CONTEXT, trace } from "@opentelemetry/api";
import { expect, onTestFinished, test, vi } from "vitest";
import { createLogger } from "../../common/logger.js";
import { serveSubgraph } from "../../subgraph-kit/index.js";
import { LINK } from "../composition/project.js";
import { ROOT } from "../support/checkout.js";
import { clientOf, startGateway, supergraphOf } from "../support/graph.js";
import { startCollector } from "./collector.js";
import { eventsOf, eventually, scrape } from "./shop.js";

const TRACE = "0af7651916cd43dd8448eb211c80319c";
const PARENT = "b7ad6b7169203331";
const METERED = { admin: { port: 0 }, metrics: true };

const STOCK = `${LINK}type Query { slow: Int } type Subscription { tick: Int }
  type Book @key(fields: "id") { id: ID! copies: Int }`;
const CATALOG = `${LINK}type Query { books: [Book] } type Book @key(fields: "id") { id: ID! }`;
const copiesOf = (...ids: string[]) => `query Copies {
  _entities(representations: [${ids.map((id) => `{ __typename: "Book", id: "${id}" }`)}]) {
    ... on Book { copies }
  }
}`;

async function serve(options: any) {
  const logs: any[] = [];
  const logger = createLogger("info", { write: (line) => void logs.push(JSON.parse(line)) });
  const server = await serveSubgraph({ port: 0, logger, ...options });
  onTestFinished(() => server.close());
  return { ...server, ...clientOf(server.url), logs, sdl: options.typeDefs };
}

async function serveStock(settings: object) {
  let release = () => {};
  const released = new Promise<number>((resolve) => (release = () => resolve(1)));
  const findManyBookById = (keys: any[]) =>
    keys.map(({ id }) => (id === "bad" ? new Error("s3cret") : { id, copies: 3 }));
  async function* subscribe() {
    yield { tick: 1 };
    yield { tick: new Error("late") };
  }
  const resolvers = {
    Query: { slow: () => released },
    Subscription: { tick: { subscribe } },
    Entity: { findManyBookById },
  };
  const stock = await serve({ typeDefs: STOCK, resolvers, ...settings });
  onTestFinished(release);
  return { ...stock, release };
}

test("one trace leads from the client through the gateway to a finder", async () => {
  const { endpoint, received } = await startCollector();
  const books = () => [{ id: "1" }, { id: "2" }, { id: "bad" }];
  const catalog = await serve({ typeDefs: CATALOG, resolvers: { Query: { books } } });
  const stock = await serveStock({ tracing: { endpoint }, log: { requests: true } });
  const { gateway, query } = await startGateway(supergraphOf({ catalog, stock }), {
    tracing: { endpoint },
  });
  await query("{ books { copies } }", {}, { traceparent: `00-${TRACE}-${PARENT}-01` });
  await Promise.all([gateway.close(), stock.close()]);

  const spans = received();
  const finder = spans.find(({ name }) => name === "finder findManyBookById")!;
  const chain = [finder];
  for (const span of chain) chain.push(...spans.filter(({ id }) => id === span.parentId));
  expect(chain.map(({ resource, name }) => [resource["service.name"], name])).toEqual([
    ["sennit-subgraph", "finder findManyBookById"],
    ["sennit-subgraph", "query"],
    ["sennit", "fetch stock"],
    ["sennit", "query"],
  ]);
  expect(chain.at(-1)!.parentId).toBe(PARENT);
  expect(new Set(spans.map(({ traceId }) => traceId))).toEqual(new Set([TRACE]));
  expect(finder).toMatchObject({
    failed: true,
    attributes: { "sennit.entity_type": "Book", "sennit.entities": 3, "sennit.errors": 1 },
  });
  expect(JSON.stringify(spans)).not.toContain("s3cret");
  expect(stock.logs.at(-1)).toMatchObject({ traceId: TRACE, outcome: "errors", errors: 1 });
});

test("counts operations, finders and streams", async () => {
  const { query, post, adminUrl } = await serveStock(METERED);
  await query(copiesOf("1", "2", "1"));
  await query(copiesOf("bad"));
  await query("query Unknown { nope }");
  const stream = await post({ query: "subscription { tick }" }, { accept: "text/event-stream" });
  expect(await eventsOf(stream)).toHaveLength(2);

  const sum = await scrape(adminUrl);
  const finder = "findManyBookById";
  expect([
    sum("sennit_operations_total", { name: "Copies", outcome: "ok" }),
    sum("sennit_operations_total", { name: "Copies", outcome: "errors" }),
    sum("sennit_operations_total", { name: "", outcome: "refused" }),
    sum("sennit_operations_total", { kind: "subscription", outcome: "errors" }),
    sum("sennit_finder_duration_seconds_count", { finder, outcome: "errors" }),
  ]).toEqual([1, 1, 1, 1, 1]);
  expect(sum("sennit_finder_batch_size_sum", { finder })).toBe(3);
  expect(sum("sennit_operations_running")).toBe(0);
});

test("counts and warns of a request that it sheds", async () => {
  const stock = await serveStock({ ...METERED, limits: { max_requests_in_flight: 1 } });
  const sum = async (name: string, labels = {}) => (await scrape(stock.adminUrl))(name, labels);
  const slow = stock.query("{ slow }");
  await eventually(async () => expect(await sum("sennit_operations_running")).toBe(1));
  const { code } = (await stock.query("{ __typename }")).errors[0].extensions;
  expect(await sum("sennit_refusals_total", { code })).toBe(1);
  expect(stock.logs).toContainEqual(expect.objectContaining({ level: "warn", code, count: 1 }));
  stock.release();
  await slow;
});

test("ends an operation that times out, though its resolver has not returned", async () => {
  const { query, adminUrl } = await serveStock({ ...METERED, limits: { request_timeout: "50ms" } });
  const { code } = (await query("{ slow }")).errors[0].extensions;
  const sum = await scrape(adminUrl);
  expect([sum("sennit_refusals_total", { code }), sum("sennit_operations_running")]).toEqual([
    1, 0,
  ]);
});

test("is not ready during shutdown.delay, and still answers before its lifecycle stops", async () => {
  let isStopped = false;
  const lifecycle = { stop: () => (isStopped = true) };
  const { url, query, close } = await serveStock({ shutdown: { delay: "2s" }, lifecycle });
  const closed = close();
  const [ready, answer] = await Promise.all([fetch(new URL("/ready", url)), query(copiesOf("1"))]);
  expect([ready.status, answer.data, isStopped]).toEqual([
    503,
    { _entities: [{ copies: 3 }] },
    false,
  ]);
  await closed;
  expect(isStopped).toBe(true);
});

test("says that metrics need an admin port", async () => {
  await expect(serveStock({ metrics: true })).rejects.toThrow('Set "admin.port" too.');
});

test("a finder's span is the active one for a program's own OpenTelemetry", async () => {
  const storage = new AsyncLocalStorage<any>();
  context.setGlobalContextManager({
    active: () => storage.getStore() ?? ROOT_CONTEXT,
    with: (active: unknown, work: any) => storage.run(active, work),
    disable: () => storage.disable(),
  } as any);
  onTestFinished(() => context.disable());
  let active: string | undefined;
  const findBookById = async () => {
    await Promise.resolve();
    active = trace.getActiveSpan()?.spanContext().spanId;
  };
  const { endpoint, received } = await startCollector();
  const stock = await serveStock({
    resolvers: { Entity: { findBookById } },
    tracing: { endpoint },
  });
  await stock.query(copiesOf("1"));
  await stock.close();
  expect(received()[0]).toMatchObject({ name: "finder findBookById", id: active });
});

test.each([
  [undefined, 1],
  [false, 0],
])("with an endpoint in a variable and tracing %s, warns %i times", async (tracing, times) => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", (await startCollector()).endpoint);
  const { logs } = await serveStock({ tracing });
  expect(logs.filter(({ msg }) => msg.includes('"tracing: true"'))).toHaveLength(times);
});

test("loads no library of telemetry until it is on", async () => {
  const program = `const scripts = [];
    const session = new (require("node:inspector").Session)();
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => scripts.push(params.url));
    session.post("Debugger.enable");
    const loaded = () => /prom-client|opentelemetry/.test(scripts);
    import("sennit/subgraph").then(async ({ serveSubgraph }) => {
      for (const more of [{}, ${JSON.stringify(METERED)}]) {
        await (await serveSubgraph({ typeDefs: "type Query { a: Int }", port: 0, ...more })).close();
        console.log(loaded());
      }
    });`;
  const { stdout } = await promisify(execFile)(process.execPath, ["-e", program], { cwd: ROOT });
  expect(stdout).toBe("false\ntrue\n");
});
