import { expect, test } from "vitest";
import { clientOf } from "../../server/telemetry/client-of.js";
import { from } from "../registry/catalog.js";
import { serve, setEnvironment } from "../registry/stand-ins.js";
import { startGraph } from "../support/graph.js";
import { startCollector } from "./collector.js";
import { decodeMetrics } from "./decode-metrics.js";
import { countsOf, eventually, scrape, shop } from "./shop.js";

const start = (config: any) => startGraph(shop().definitions, config);

test.each([
  [{ headers: { "x-graphql-client-name": "web", "x-graphql-client-version": "1" } }, "web", "1"],
  [{ headers: {}, documentId: "app~2.0~hash" }, "app", "2.0"],
  [{ headers: {}, connectionParams: { client: { name: "a\n\u001b[b", version: 3 } } }, "a[b", ""],
  [{ headers: from("x".repeat(99), "") }, "x".repeat(64), ""],
])("a client names itself in printable text: %#", (request, name, version) => {
  expect(clientOf(request)).toEqual({ name, version });
});

test("a client's name and version label logs, spans and, within bounds, metrics", async () => {
  const collector = await startCollector();
  const { query, logs, adminUrl, gateway } = await start({
    admin: { port: 0 },
    log: { requests: true },
    metrics: { clients: 1 },
    tracing: { endpoint: collector.endpoint },
  });
  await query("{ nothing }", {}, from("refused", "1"));
  for (let n = 0; n < 22; n++) await query("{ __typename }", {}, from("ios", `4.${n}`));
  await query("{ __typename }", {}, from("web", "7"));

  const value = await scrape(adminUrl);
  const count = (client_name: string, client_version: string) =>
    value("sennit_client_operations_total", { client_name, client_version });
  expect([count("ios", "4.2"), count("ios", "(other)"), count("(other)", "")]).toEqual([1, 2, 1]);
  expect(logs.at(-1)).toMatchObject({ clientName: "web", clientVersion: "7" });
  await gateway.close();
  expect(collector.received().at(-1)?.attributes).toMatchObject({
    "client.name": "web",
    "client.version": "7",
  });
});

test("metrics go over OTLP with no admin port, and an outage loses none", async () => {
  const exports: any[][] = [];
  const collector = await serve(({ url, headers }, response, body) => {
    if (url === "/v1/metrics" && headers["x-key"] === "k") exports.push(decodeMetrics(body));
    response.end();
  });
  collector.outage = 400;
  setEnvironment({ OTEL_EXPORTER_OTLP_ENDPOINT: collector.url });
  const otlp = { interval: "20ms", headers: { "x-key": "k" }, service_name: "edge" };
  const { query, logs, gateway } = await start({ metrics: { otlp }, tracing: false });
  await query(countsOf(1));
  await query(countsOf(1, 2, 3));
  await eventually(() => expect(JSON.stringify(logs)).toContain("Metrics are not being exported"));
  collector.outage = undefined;
  await eventually(() => expect(exports).not.toEqual([]));
  await gateway.close();

  const point = (name: string) => exports.at(-1)!.find((it) => it.name === name);
  expect(point("sennit_operations_total")).toMatchObject({
    resource: { "service.name": "edge", "service.instance.id": expect.any(String) },
    kind: "sum",
    isCumulative: true,
    labels: { kind: "query", outcome: "ok" },
    value: 2,
  });
  expect(point("sennit_workers")).toMatchObject({ kind: "gauge", value: 1 });
  expect(point("sennit_entity_batch_size")).toMatchObject({
    labels: { subgraph: "stock" },
    count: 2,
    sum: 4,
    bounds: [1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 5000],
    counts: [1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0],
  });
});
