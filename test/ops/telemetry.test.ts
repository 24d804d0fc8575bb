import { describe, expect, onTestFinished, test, vi } from "vitest";
import { SMALL_GRAPH } from "../policies/small-graph.js";
import { startGraph } from "../support/graph.js";
import { startCollector } from "./collector.js";
import { countsOf, eventsOf, eventually, hold, scrape, shop, withCounts } from "./shop.js";

const start = (config: any) => startGraph(shop().definitions, config);
const admin = { port: 0 };

describe("the request log", () => {
  test("has a line for each operation and fetch, with the id that the client got", async () => {
    const { post, logs } = await start({ log: { requests: true } });
    const response = await post({ query: `query Counts ${countsOf(1, "bad")}` });
    const requestId = response.headers.get("x-request-id");
    expect(logs.filter((line) => line.requestId === requestId)).toMatchObject([
      { level: "debug", subgraph: "catalog", status: 200 },
      { level: "debug", subgraph: "stock", entities: 2 },
      { level: "info", kind: "query", operationName: "Counts", outcome: "errors", errors: 1 },
    ]);
  });

  test("holds nothing from documents, variables or headers", async () => {
    const config = { log: { requests: true }, headers: { request: [{ forward: "*" }] } };
    const { query, logs } = await start(config);
    const headers = { authorization: "Bearer s3cret", cookie: "id=s3cret" };
    await query(countsOf("s3cret"), {}, headers);
    const refused = await query(
      "query ($t: Int) { products(ids: [1]) { count(times: $t) } }",
      { t: "s3cret" },
      headers,
    );
    expect(logs.at(-1)).toMatchObject({
      outcome: "refused",
      code: refused.errors[0].extensions.code,
    });
    expect(JSON.stringify(logs)).not.toContain("s3cret");
  });

  test("has the subscriptions that the server turns away or cuts off", async () => {
    const config = { log: { requests: true }, limits: { max_streams: 1 } };
    const { post, logs, gateway } = await startGraph(SMALL_GRAPH, config);
    const subscribe = () =>
      post({ query: "subscription { user }" }, { accept: "text/event-stream" });
    const open = await subscribe();
    expect((await subscribe()).status).toBe(503);
    await Promise.all([gateway.close(), open.text()]);
    expect(logs.filter(({ msg }) => msg === "Operation")).toMatchObject([
      { outcome: "refused", code: "TOO_MANY_STREAMS" },
      { outcome: "refused", code: "SHUTTING_DOWN" },
    ]);
  });

  test("is off unless the config asks for it", async () => {
    const { query, logs } = await start({});
    await query(countsOf(1));
    expect(logs.filter((line) => line.requestId)).toEqual([]);
  });
});

test("shed requests are counted, logged and warned of", async () => {
  const limits = { max_requests_in_flight: 1 };
  const graph = await start({ admin, metrics: true, log: { requests: true }, limits });
  const held = hold(graph.subgraphs.stock);
  const admitted = graph.query(countsOf(1));
  await eventually(() => expect(held.ready).toBe(1));
  const shed = await Promise.all([1, 2, 3].map(() => graph.query(countsOf(1))));
  const { code } = shed[0].errors[0].extensions;
  held.release();
  await admitted;
  expect((await scrape(graph.adminUrl))("sennit_refusals_total", { code })).toBe(3);
  await graph.gateway.close();
  const lines = (level: string) =>
    graph.logs.filter((it) => it.code === code && it.level === level);
  expect(lines("info")).toHaveLength(3);
  expect(lines("warn").reduce((sum, { count }) => sum + count, 0)).toBe(3);
});

describe("metrics", () => {
  test("count operations, subgraph requests, batches and caches", async () => {
    const entity_cache = { subgraphs: { stock: { ttl: "1h" } } };
    const { query, adminUrl, subgraphs } = await start({ admin, metrics: true, entity_cache });
    const text = "query Counts($ids: [ID!]!) { products(ids: $ids) { count } }";
    await query(text, { ids: [1, 2, 3] });
    await query(text, { ids: [1, 2, 3, 4, "bad"] });
    const refused = await query("{ nothing }");
    await subgraphs.stock.stop();
    await query(text, { ids: [9] });

    const value = await scrape(adminUrl);
    const operations = (labels: any) => value("sennit_operations_total", labels);
    expect(operations({ kind: "query", name: "Counts", outcome: "ok" })).toBe(1);
    expect(operations({ name: "Counts", outcome: "errors" })).toBe(2);
    expect(operations({ outcome: "refused" })).toBe(1);
    expect(value("sennit_refusals_total", refused.errors[0].extensions)).toBe(1);
    expect(value("sennit_operation_duration_seconds_count", { name: "Counts" })).toBe(3);
    const fetches = (status: string) =>
      value("sennit_subgraph_request_duration_seconds_count", { subgraph: "stock", status });
    expect([fetches("2xx"), fetches("SUBGRAPH_UNAVAILABLE")]).toEqual([2, 1]);
    expect(value("sennit_entity_batch_size_sum", { subgraph: "stock" })).toBe(3 + 2 + 1);
    const lookups = (cache: string) =>
      ["hit", "miss"].map((result) => value("sennit_cache_lookups_total", { cache, result }));
    expect(["entity", "operation", "plan"].map(lookups)).toEqual([
      [3, 6],
      [2, 1],
      [2, 1],
    ]);
  });

  test("show what is running", async () => {
    const { query, adminUrl, subgraphs } = await start({ admin, metrics: true });
    const running = async () => (await scrape(adminUrl))("sennit_operations_running");
    const held = hold(subgraphs.stock);
    const answer = query(countsOf(1));
    await eventually(() => expect(held.ready).toBe(1));
    expect(await running()).toBe(1);
    held.release();
    await answer;
    expect(await running()).toBe(0);
  });

  test.each([
    [2, [2, 1, 0, 2]],
    [["C"], [0, 0, 1, 4]],
  ])("keep operation names to %j", async (operation_names, counts) => {
    const { query, adminUrl } = await start({ admin, metrics: { operation_names } });
    for (const name of "ABCDA") await query(`query ${name} { __typename }`);
    const value = await scrape(adminUrl);
    const names = ["A", "B", "C", "(other)"];
    expect(names.map((name) => value("sennit_operations_total", { name }))).toEqual(counts);
  });

  test("are not on the public port, and need the admin port", async () => {
    const { url } = await start({ admin, metrics: true });
    expect((await fetch(new URL("/metrics", url))).status).toBe(404);
    await expect(start({ metrics: true })).rejects.toThrow('Set "admin.port" too.');
  });
});

describe("tracing", () => {
  const TRACE = "0af7651916cd43dd8448eb211c80319c";
  const PARENT = "b7ad6b7169203331";
  const traceparent = `00-${TRACE}-${PARENT}-01`;

  async function startTraced(tracing: object = {}, config: object = {}, status = 200, env = {}) {
    const { endpoint, received } = await startCollector({ status, key: "k" });
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const [name, value] of Object.entries<string>(env)) {
      vi.stubEnv(name, value.replace("COLLECTOR", new URL(endpoint).origin));
    }
    const graph = await start({
      tracing: { endpoint, headers: { "x-key": "k" }, ...tracing },
      ...config,
    });
    /** Closing sends what is left. */
    const spans = () => graph.gateway.close().then(received);
    return { ...graph, spans };
  }

  test("continues the client's trace, with a span for the operation and each fetch", async () => {
    const { query, subgraphs, spans, logs } = await startTraced({}, { log: { requests: true } });
    await query(`query Counts ${countsOf(1)}`, {}, { traceparent, tracestate: "vendor=1" });
    const [catalog, stock, operation] = await spans();
    const attributes = { "graphql.operation.name": "Counts" };
    expect(operation).toMatchObject({
      name: "query",
      traceId: TRACE,
      parentId: PARENT,
      attributes,
    });
    const child = { traceId: TRACE, parentId: operation!.id, failed: false };
    expect([catalog, stock]).toMatchObject([
      { name: "fetch catalog", ...child },
      { name: "fetch stock", ...child },
    ]);
    expect(subgraphs.stock.requests[0]!.headers).toMatchObject({
      traceparent: `00-${TRACE}-${stock!.id}-01`,
      tracestate: "vendor=1",
    });
    expect(logs.find((line) => line.operationName)).toMatchObject({ traceId: TRACE });
    expect(logs.filter(({ level }) => level === "warn")).toEqual([]);
  });

  test("marks refusals and failed fetches, and starts anew after a bad traceparent", async () => {
    const { query, subgraphs, spans } = await startTraced();
    await subgraphs.catalog.stop();
    await query(countsOf(1), {}, { traceparent: "nonsense" });
    const { errors } = await query("{ nothing }");
    expect(await spans()).toMatchObject([
      { failed: true, attributes: { "error.type": "SUBGRAPH_UNAVAILABLE" } },
      { failed: true, name: "query", parentId: "" },
      { failed: true, attributes: { "error.type": errors[0].extensions.code } },
    ]);
  });

  test("passes traceparent to a subscription", async () => {
    const { post, subgraphs } = await startTraced();
    const headers = { accept: "text/event-stream", traceparent };
    await eventsOf(await post({ query: "subscription { featured { id } }" }, headers));
    expect(subgraphs.catalog.requests[0]!.headers.traceparent).toContain(TRACE);
  });

  test.each([
    [true, 3, "01"],
    [false, 0, "00"],
  ])("with a ratio of 0 and follow_client %s, records %i", async (follow_client, count, flags) => {
    const { query, spans, subgraphs } = await startTraced({ sample_ratio: 0, follow_client });
    await query(countsOf(1), {}, { traceparent });
    await query(countsOf(1));
    expect(await spans()).toHaveLength(count);
    expect(subgraphs.stock.requests[0]!.headers.traceparent).toMatch(
      RegExp(`${TRACE}-.*-${flags}$`),
    );
  });

  test("gives spans OpenTelemetry's HTTP attributes", async () => {
    const { url, post, subgraphs, spans } = await startTraced();
    await fetch(`${url}?query=${countsOf("s3cret")}`, { headers: { "user-agent": "shop/1" } });
    const refused = [
      await post({ query: "{ nothing }" }, { accept: "application/graphql-response+json" }),
      await post({ query: "{ nothing }" }, { accept: "application/json" }),
      await post("not JSON"),
    ];
    const [catalog, , operation, ...refusals] = await spans();
    expect(operation!.attributes).toMatchObject({
      "http.request.method": "GET",
      "http.response.status_code": 200,
      "url.path": "/graphql",
      "url.scheme": "http",
      "server.port": Number(new URL(url).port),
      "client.address": "127.0.0.1",
      "user_agent.original": "shop/1",
    });
    expect(catalog!.attributes).toMatchObject({
      "http.request.method": "POST",
      "url.full": subgraphs.catalog.url,
      "server.address": "127.0.0.1",
    });
    expect(refusals.map(({ attributes }) => attributes["http.response.status_code"])).toEqual(
      refused.map(({ status }) => status),
    );
    expect(JSON.stringify([catalog, operation])).not.toContain("s3cret");
  });

  test.each([
    [{}, {}, "sennit"],
    [{ OTEL_RESOURCE_ATTRIBUTES: "service.name=a" }, {}, "a"],
    [{ OTEL_RESOURCE_ATTRIBUTES: "service.name=a", OTEL_SERVICE_NAME: "b" }, {}, "b"],
    [{ OTEL_SERVICE_NAME: "b" }, { service_name: "sennit" }, "sennit"],
    [
      { OTEL_EXPORTER_OTLP_ENDPOINT: "COLLECTOR", OTEL_EXPORTER_OTLP_HEADERS: "x-key=k" },
      { endpoint: undefined, headers: {} },
      "sennit",
    ],
    [{ OTEL_EXPORTER_OTLP_ENDPOINT: "COLLECTOR" }, { endpoint: "" }, undefined],
    [{ OTEL_SDK_DISABLED: "True" }, {}, undefined],
    [{ OTEL_TRACES_EXPORTER: "none" }, {}, undefined],
    [{ OTEL_TRACES_SAMPLER: "always_off" }, {}, undefined],
    [{ OTEL_TRACES_SAMPLER: "traceidratio", OTEL_TRACES_SAMPLER_ARG: "0" }, {}, undefined],
    [{ OTEL_TRACES_SAMPLER: "always_off" }, { sample_ratio: 1 }, "sennit"],
    [{ OTEL_TRACES_SAMPLER: "xray" }, {}, "sennit"],
  ])("with %j and %j, the service that exports is %s", async (env, tracing, service) => {
    const { query, spans, logs } = await startTraced(tracing, {}, 200, env);
    await query("{ __typename }");
    expect((await spans())[0]?.resource["service.name"]).toBe(service);
    const warnings = logs.filter(({ level }) => level === "warn");
    expect(warnings).toHaveLength(Object.values(env).includes("xray") ? 1 : 0);
  });

  test("does not keep the entity cache from being used", async () => {
    const entity_cache = { subgraphs: { stock: { ttl: "1h" } } };
    const { query, subgraphs } = await startTraced({}, { entity_cache });
    await query(countsOf(1));
    await query(countsOf(1));
    expect(subgraphs.stock.requests).toHaveLength(1);
  });

  test("a collector that refuses spans costs a warning and no request", async () => {
    const { query, spans, logs } = await startTraced({}, {}, 400);
    expect(await query(countsOf(1))).toEqual(withCounts(10));
    await spans();
    expect(logs).toContainEqual(expect.objectContaining({ msg: "Spans are being dropped" }));
  });
});
