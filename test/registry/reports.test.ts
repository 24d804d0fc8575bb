import { setImmediate } from "node:timers/promises";
import { ApolloServer, HeaderMap } from "@apollo/server";
import { ApolloServerPluginSchemaReportingDisabled } from "@apollo/server/plugin/disabled";
import { ApolloServerPluginUsageReporting } from "@apollo/server/plugin/usageReporting";
import { createHive } from "@graphql-hive/core";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { execute, parse } from "graphql";
import { expect, it } from "vitest";
import { ApolloStats } from "../../gateway/policies/usage/apollo-stats.js";
import { ReportQueue } from "../../gateway/policies/usage/report-queue.js";
import { eventually } from "../ops/shop.js";
import { socketTo } from "../policies/small-graph.js";
import { startGraph } from "../support/graph.js";
import { CATALOG, CATALOG_SDL, from, usageAt } from "./catalog.js";
import {
  APOLLO_KEY,
  GRAPH_REF,
  HIVE_TOKEN,
  serve,
  startApolloUsage,
  startHiveUsage,
} from "./stand-ins.js";

const schema = makeExecutableSchema({
  typeDefs: CATALOG_SDL.replace(/@key\(.*\)/, ""),
  resolvers: CATALOG.catalog.resolvers,
});

const REQUESTS = [
  { query: 'query One { product(id: "7") { sku name(short: true) id __typename } }' },
  { query: 'query One { product(id: "8") { id __typename title: name(short: true) sku } }' },
  {
    query:
      "{ node { ... on Product { order broken } id ...Z ...A } } fragment Z on Node { id } fragment A on Product { sku }",
  },
  {
    query: `query Search($z: Boolean = true, $filter: Filter!, $id: ID!, $meta: JSON) {
      products(order: OLD, ids: [$id, "2", 3], filter: $filter, meta: $meta) { id @skip(if: $z) @include(if: true) }
    }`,
    variables: { id: "1", filter: { text: "x" } },
  },
  {
    query:
      'query Literal { products(filter: { text: """x""", range: { to: 1.5, from: null }, order: NEW }, ids: []) { id } }',
  },
  { query: 'mutation Rename { rename(to: "x") { id } }' },
];
const CLIENT = {
  ...from("ios", "4.2"),
  "graphql-client-name": "ios",
  "graphql-client-version": "4.2",
};

async function reportOurs(usage: object, requests: object[] = REQUESTS) {
  const { post, gateway } = await startGraph(CATALOG, { usage: { interval: "1h", ...usage } });
  for (const request of requests) await (await post(request, CLIENT)).text();
  await gateway.close();
}

it("reports to Hive what Hive's own client does", async () => {
  const [ours, theirs] = [await startHiveUsage(), await startHiveUsage()];
  await reportOurs({ hive: ours.config });
  const { url } = theirs;
  const hive = createHive({
    token: HIVE_TOKEN,
    selfHosting: {
      graphqlEndpoint: url,
      applicationUrl: url,
      usageEndpoint: theirs.config.endpoint,
    },
    usage: { target: theirs.config.target },
    reporting: false,
    autoDispose: false,
    agent: { logger: { info() {}, error() {}, debug() {} } },
  } as any);
  for (const { query, variables } of REQUESTS) {
    const args = {
      schema,
      document: parse(query),
      variableValues: variables,
      contextValue: { headers: CLIENT },
    };
    await hive.collectUsage().finish(args, await execute(args));
  }
  await hive.dispose();

  const lines = ({ reports }: typeof ours) =>
    reports.flatMap(({ map, operations, size }) => {
      expect(size).toBe(operations.length);
      return operations.map(({ operationMapKey, timestamp, execution, ...rest }: any) => {
        const { fields, ...operation } = map[operationMapKey];
        expect(Math.abs(timestamp - Date.now())).toBeLessThan(600_000);
        expect(Number.isInteger(execution.duration) && execution.duration > 1000).toBe(true);
        return { ...operation, ...rest, ...execution, duration: 0, fields: fields.sort() };
      });
    });
  const sorted = (list: any[]) => list.sort((a, b) => a.operation.localeCompare(b.operation));
  expect(lines(ours)).toHaveLength(REQUESTS.length);
  expect(sorted(lines(ours))).toEqual(sorted(lines(theirs)));
});

it("reports to GraphOS what Apollo's own plugin does", async () => {
  const requests = [
    ...REQUESTS,
    {
      query: "query A { node { id } } query B { node { ...F } } fragment F on Product { sku }",
      operationName: "A",
    },
    { query: "{" },
    { query: "{ nothing }" },
    { query: "query A { node { id } }", operationName: "C" },
  ];
  const [ours, theirs] = [await startApolloUsage(), await startApolloUsage()];
  await reportOurs({ apollo: ours.config }, requests);
  const server = new ApolloServer({
    schema,
    apollo: { key: APOLLO_KEY, graphRef: GRAPH_REF },
    logger: { debug() {}, info() {}, warn() {}, error() {} },
    stopOnTerminationSignals: false,
    plugins: [
      ApolloServerPluginUsageReporting({ endpointUrl: theirs.url, sendTraces: false }),
      ApolloServerPluginSchemaReportingDisabled(),
    ],
  });
  await server.start();
  const http = {
    method: "POST",
    headers: new HeaderMap(Object.entries(CLIENT)),
    search: "",
    body: {},
  };
  for (const request of requests) await server.executeOperation({ ...request, http });
  // The plugin counts a request in a later turn of the event loop.
  await setImmediate();
  await server.stop();

  const essenceOf = ({ reports: [report, ...others] }: typeof ours) => {
    expect(others).toEqual([]);
    const queries = Object.entries<any>(report.tracesPerQuery).map(([key, query]) => {
      const types = Object.entries<any>(query.referencedFieldsByType ?? {});
      const stats = query.statsWithContext.map(({ context, queryLatencyStats: it }: any) => ({
        context,
        requests: it.requestCount,
        failed: it.requestsWithErrorsCount,
        timed: it.latencyCount.reduce((sum: number, count: number) => sum + Math.max(0, count), 0),
      }));
      const fields = types.map(([type, it]) =>
        [type, it.isInterface, ...it.fieldNames.sort()].join(),
      );
      return [key, { stats, fields: fields.sort() }];
    });
    const { header, operationCount } = report;
    return { graphRef: header.graphRef, operationCount, queries: Object.fromEntries(queries) };
  };
  expect(essenceOf(ours).operationCount).toBe(REQUESTS.length + 1);
  expect(essenceOf(ours)).toEqual(essenceOf(theirs));
});

it("puts durations in GraphOS's buckets", () => {
  const client = { name: "", version: "" };
  const stats = new ApolloStats(client);
  // 1.1 ** 72 < 1000 < 1.1 ** 73, and 1.1 ** 74 < 1200 < 1.1 ** 75.
  for (const durationMs of [1, 1.2, 0, 1])
    stats.add({ client, durationMs, errorCount: 0, documentId: "" });
  expect(stats.toMessage().queryLatencyStats?.latencyCount).toEqual([1, -72, 2, 0, 1]);
});

it("lets no value of a client's leave, to any destination", async () => {
  const [hive, apollo] = [await startHiveUsage(), await startApolloUsage()];
  const usage = { record: true, hive: hive.config, apollo: apollo.config };
  const { query, gateway, adminUrl } = await startGraph(CATALOG, { usage, admin: { port: 0 } });
  const { data } = await query(
    `# SECRET
    "SECRET" query Q($a: ID = "SECRET", $b: JSON, $c: JSON = { SECRET: SECRET }) {
      SECRET: products(ids: [$a, 987654321], meta: { SECRET: [SECRET, { SECRET: $b }] }) { broken }
      x: products(meta: SECRET, filter: { text: """SECRET""", range: { to: 9876.54321 } }) { id }
      y: products(meta: [SECRET, $c]) { ... @defer(label: "SECRET") { id } }
    }`,
    { b: { SECRET: "SECRET" } },
  );
  expect(Object.keys(data)).toHaveLength(3);
  const record = await usageAt(adminUrl);
  await gateway.close();
  for (const told of [record, hive.reports, apollo.reports].map((it) => JSON.stringify(it))) {
    expect(told).toContain("products(");
    expect(told).not.toMatch(/SECRET|987654321|9876\.5/);
  }
});

it("reports a subscription when it starts, with the client of its socket", async () => {
  const hive = await startHiveUsage();
  const { url } = await startGraph(CATALOG, { usage: { hive: hive.config, interval: "10ms" } });
  const client = { name: "tv", version: "9" };
  await socketTo(url, { client }).first("subscription { added { id } }");
  await eventually(() =>
    expect(hive.reports).toMatchObject([
      { size: 1, subscriptionOperations: [{ metadata: { client } }] },
    ]),
  );
});

it("answers while a registry hangs or fails, and sends the reports later", async () => {
  const [hive, apollo] = [await startHiveUsage(), await startApolloUsage()];
  const usage = { hive: hive.config, apollo: apollo.config, interval: "10ms" };
  const { query, logs } = await startGraph(CATALOG, { usage });
  hive.outage = 503;
  apollo.outage = 403;
  await query("{ node { id } }");
  await eventually(() =>
    expect(logs.map(({ msg }) => msg)).toEqual(
      expect.arrayContaining([
        "Usage reports to Hive are waiting",
        "Usage reports to GraphOS are refused",
      ]),
    ),
  );
  hive.outage = undefined;
  apollo.outage = "hang";
  await query("{ node { id } }");
  await eventually(() => expect(apollo.calls).toBe(2));
  expect(await query("{ node { id } }")).toEqual({ data: { node: { id: "1" } } });
  await eventually(() => expect(hive.reports.flatMap((it) => it.operations)).toHaveLength(3));
  apollo.stop();
  expect(JSON.stringify(logs)).not.toContain("secret");
});

it("drops the oldest reports when too many wait", async () => {
  const received: number[] = [];
  const { url } = await serve((_request, response, body) =>
    response.end(String(received.push(body[0]!))),
  );
  const context: any = { logger: { warn() {} }, memory: { addReserve() {} } };
  const queue = new ReportQueue({ name: "test", url, headers: {} }, context);
  for (const mark of [1, 2, 3, 4]) queue.add(Buffer.alloc(3 * 1024 ** 2, mark));
  await queue.close();
  expect(received).toEqual([3, 4]);
});
