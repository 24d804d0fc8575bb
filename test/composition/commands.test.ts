import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buildSchema, printType } from "graphql";
import { expect, it, onTestFinished } from "vitest";
import { sennit, startSennit } from "../support/cli.js";
import { LINK, projectWith, supergraphOf, urlOf } from "./project.js";

it("compose prints a supergraph, and on a fault exits 1 and leaves its output alone", async () => {
  const schemas = { a: 'type Query { a: Int b: Int @tag(name: "x") }' };
  const { folder: cwd } = projectWith(schemas, { "out.graphql": "earlier" });
  const printed = await sennit(["compose", "--exclude-tag", "x"], { cwd });
  expect(printed).toMatchObject({ status: 0, stderr: "" });
  expect(printed.stdout).toContain('b: Int @tag(name: "x") @inaccessible');

  writeFileSync(join(cwd, "a.graphql"), "type Query {\n  a: Nope\n}");
  const args = ["compose", "--output", "out.graphql", "--format", "github"];
  expect(await sennit(args, { cwd, env: { GITHUB_WORKSPACE: cwd } })).toEqual({
    status: 1,
    stdout:
      '::error file=a.graphql,line=2,col=6,title=INVALID_GRAPHQL::[a] Unknown type "Nope".\nFailed: 1 error.\n',
    stderr: "",
  });
  expect(readFileSync(join(cwd, "out.graphql"), "utf8")).toBe("earlier");
});

it("compose ends quietly when its reader leaves", async () => {
  const { folder: cwd } = projectWith({ a: "type Query { a: Int }" });
  const { child, exited } = startSennit(["compose"], { cwd });
  child.stdout.destroy();
  expect(await exited).toMatchObject({ status: 0, stderr: "" });
});

it("check reports breaking changes and the plans that got worse", async () => {
  const key = '@key(fields: "id")';
  const before = {
    a: `type Query { p: P gone: Int } type P ${key} { id: ID moved: Int stays: Int }`,
    b: `type P ${key} { id: ID far: Int }`,
  };
  const after = {
    a: `type Query { p: P } type P ${key} { id: ID stays: Int }`,
    b: `type P ${key} { id: ID far: Int moved: Int }`,
  };
  const { folder: cwd } = projectWith(after, {
    "before.graphql": supergraphOf(before),
    "ops/a.graphql": `query Same { p { moved far } }
      query Worse($all: Boolean!) { p { stays moved @include(if: $all) } }
      query Broken { gone }`,
  });
  const args = ["check", "--against", "before.graphql", "--operations", "ops", "--format", "json"];
  const { status, stdout } = await sennit(args, { cwd });
  expect(JSON.parse(stdout).findings).toMatchObject([
    { severity: "error", code: "FIELD_REMOVED", operations: ["Broken"] },
    {
      severity: "warning",
      message: "The plan of Worse got worse: from 1 request in 1 round to 2 requests in 2 rounds.",
      place: { file: join("ops", "a.graphql"), line: 2 },
    },
  ]);
  expect(status).toBe(1);
});

it("check warns of single finders that a list reaches, and passes", async () => {
  const entity = (name: string, rest: string) => `type ${name} @key(fields: "id") ${rest}\n`;
  const a = `type Query { listed: [Listed] many: [Many] one: One bare: [Bare] }
    ${entity("Listed", "{ id: ID! below: Below }")}
    ${["Below", "Many", "One", "Bare"].map((name) => entity(name, "{ id: ID! }")).join("")}`;
  const kit = [
    entity("Listed", "{ id: ID! n: Int }"),
    entity("Below", "{ id: ID! n: Int }"),
    entity("Many", "@entityResolver(multi: true) { id: ID! n: Int }"),
    entity("One", "{ id: ID! n: Int }"),
    entity("Bare", "{ id: ID! n: Int @tsField(batch: true) }"),
    entity("Own", "{ id: ID! n: Int }"),
    "type Query { own: [Own] }",
  ].join("");
  const { folder: cwd } = projectWith(
    { a },
    {
      "supergraph.yaml": `subgraphs:
        a: { routing_url: "${urlOf("a")}", schema: { file: a.graphql } }
        kit: { routing_url: "${urlOf("kit")}", schema: { file: kit/schema.graphql } }`,
      "kit/subgraph.yaml": "",
      "kit/schema.graphql": LINK + kit,
      "before.graphql": supergraphOf({ a, kit }),
    },
  );
  const { status, stdout } = await sennit(["check", "--against", "before.graphql"], { cwd });
  expect(stdout.split("\n").filter((line) => line.includes("single finder"))).toEqual([
    expect.stringMatching(
      /^kit.schema.graphql:2:6: \[kit\] "Listed" is reached through the list "Query.listed"/,
    ),
    expect.stringMatching(
      /:3:6: \[kit\] "Below" is reached through "Listed.below" under the list "Query.listed"/,
    ),
  ]);
  expect(status).toBe(0);
});

it("compose --api-schema prints what clients see", async () => {
  const { folder: cwd } = projectWith({
    a: `scalar JSON type Query { p(where: JSON = { a: [1] }): P }
      type P @key(fields: "id") { id: ID! cost: Int @inaccessible }`,
    b: 'type P @key(fields: "id") { id: ID! "Its size." size: Int old: Int @tag(name: "x") }',
  });
  const { stdout } = await sennit(["compose", "--api-schema", "--exclude-tag", "x"], { cwd });
  expect(printType(buildSchema(stdout).getType("P")!)).toBe(
    'type P {\n  id: ID!\n\n  """Its size."""\n  size: Int\n}',
  );
  expect(stdout).toContain("where: JSON = {a: [1]}");
  expect(stdout).not.toMatch(/join__|link|inaccessible|_entities/);
});

it("check takes the earlier supergraph from a URL, and prints none of its secrets", async () => {
  const before = await supergraphOf({ a: "type Query { a: Int b: Int }" });
  const server = createServer(({ url }, response) =>
    url === "/live?token=secret" ? response.end(before) : response.writeHead(404).end(),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const { folder: cwd } = projectWith({ a: "type Query { a: Int }" });
  const check = (path: string) =>
    sennit(["check", "--against", `${origin}${path}?token=secret`], { cwd });

  expect(await check("/live")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/\bb\b.* removed/),
  });
  const missing = await check("/gone");
  expect(missing.stdout).toContain(`${origin}/gone: Cannot fetch the supergraph: HTTP status 404`);
  expect([missing.status, missing.stdout.includes("secret")]).toEqual([1, false]);
});
