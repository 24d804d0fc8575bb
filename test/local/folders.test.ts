import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildSchema } from "graphql";
import { expect, test } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { LINK } from "../composition/project.js";
import { startGateway } from "../support/graph.js";
import { BOOK, project, SUPERGRAPH, THE_BOOK } from "./project.js";

test("folders start under their own variables, decide /ready, and stop with the gateway", async () => {
  const { config, events } = project();
  appendFileSync(config, "admin: { port: 0 }");
  const { gateway, query, url, adminUrl } = await startGateway(SUPERGRAPH, config);
  expect(await query(BOOK)).toEqual(THE_BOOK);
  expect(process.env.LABEL).toBeUndefined();
  const metrics = await (await fetch(`${adminUrl}/subgraphs/stock/metrics`)).text();
  expect(metrics).toContain('sennit_finder_batch_size_count{finder="findBookById"} 1');

  const readiness = async () => (await fetch(new URL("/ready", url))).status;
  expect(await readiness()).toBe(200);
  appendFileSync(events, "sick of stock\n");
  expect(await readiness()).toBe(503);
  await gateway.close();
  expect(readFileSync(events, "utf8").trim().split("\n")).toEqual([
    "start of books",
    "start of stock",
    "sick of stock",
    "stop of stock",
    "stop of books",
  ]);
});

test("a reload keeps the subgraphs running, and is refused if it needs other code", async () => {
  const { config, events } = project();
  const { gateway, query, logs } = await startGateway(SUPERGRAPH, config);
  await gateway.reload(SUPERGRAPH.replace(/^ *pid: .*\n/m, ""));
  expect((await query("{ pid }")).errors[0].message).toContain('Cannot query field "pid"');
  expect(logs.map(({ msg }) => msg)).toContainEqual(
    expect.stringContaining('lacks fields of the local subgraph "books": Query.pid.'),
  );
  await expect(gateway.reload(SUPERGRAPH.replace("shelf:", "aisle:"))).rejects.toThrow(
    /gateway.yaml:6:12: The local subgraph "stock" lacks .*: Book.aisle\./,
  );
  expect(await query(BOOK)).toEqual(THE_BOOK);
  expect(readFileSync(events, "utf8")).toBe("start of books\nstart of stock\n");
});

test.each([
  ["stock", /gateway.yaml:6:12: \[stock\] There is no folder .*stock\./],
  ["stock/subgraph.yaml", /gateway.yaml:6:12: \[stock\] There is no subgraph.yaml in/],
  ["stock/resolvers.ts", /subgraph.yaml.*: \[stock\] There is no "resolvers.ts"/],
])("without %s, the start fails and stops what it had started", async (path, message) => {
  const { folder, config, events } = project();
  rmSync(join(folder, path), { recursive: true });
  await expect(startGateway(SUPERGRAPH, config)).rejects.toThrow(message);
  expect(readFileSync(events, "utf8")).toBe("start of books\nstop of books\n");
});

const PLAIN = "type Query { hello(to: String): String }";
const withSchema = (sdl: string, local: any) =>
  startGateway(composeSubgraphs([{ name: "a", sdl, url: "" }]), { subgraphs: { a: { local } } });

test("a schema that knows nothing of federation runs, with the request as its context", async () => {
  const schema = buildSchema(PLAIN);
  schema.getQueryType()!.getFields().hello!.resolve = (_root, { to }, { headers }) =>
    `${to} ${headers["content-type"]}`;
  const { query } = await withSchema(PLAIN, schema);
  expect(await query("query ($to: String) { hello(to: $to) }", { to: "Ada" })).toEqual({
    data: { hello: "Ada application/json" },
  });
});

test.each([
  ["type Query { other: Int }", "Query.hello."],
  ["type Query { hello: String }", "Query.hello(to:)."],
  ["type Query { hello(to: String): [String] }", "Query.hello of type String."],
])("%s does not fit the supergraph", async (sdl, lacking) => {
  await expect(withSchema(PLAIN, buildSchema(sdl))).rejects.toThrow(lacking);
});

test("an entity needs _entities, and other values of local are refused", async () => {
  const types = "type Query { a: A } type A %s { id: ID! }";
  const keyed = LINK + types.replace("%s", '@key(fields: "id")');
  await expect(withSchema(keyed, buildSchema(types.replace("%s", "")))).rejects.toThrow(
    "a key for A",
  );
  await expect(withSchema(PLAIN, { typeDefs: PLAIN })).rejects.toThrow(
    /"subgraphs.a.local".*a GraphQLSchema/,
  );
});
