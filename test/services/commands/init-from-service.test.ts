import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { buildSchema } from "graphql";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { findService } from "../../../cli/init/from/find-service.js";
import { guessFinders } from "../../../cli/init/from/guess-finders.js";
import { settingsFor } from "../../../cli/init/from/service-settings.js";
import { compose } from "../../../composition/index.js";
import { serveFolder } from "../../../subgraph-kit/runtime/serve/serve-folder.js";
import { ATLAS, atlasRoot } from "../../sources/atlas.js";
import { documentOf, gives } from "../../sources/openapi/serve-api.js";
import { startHttp, startPlain } from "../../sources/services.js";
import { sennit } from "../../support/cli.js";
import { folderWith } from "../../support/folder.js";
import { startGateway } from "../../support/graph.js";

const LIBRARY = readFileSync(new URL("../../sources/library.yaml", import.meta.url), "utf8");
const GRAPH = {
  "supergraph.yaml": "subgraphs:\n",
  "package.json": '{ "type": "module", "dependencies": { "sennit": "*" } }',
};

describe("sennit init --from", () => {
  it("adds an endpoint, a document and a database to a graph that runs, and saves no secret", async () => {
    const cwd = folderWith(GRAPH);
    const atlas = await startPlain(ATLAS, atlasRoot());
    const api = await startHttp(({ url }) => ({
      body: url.startsWith("/openapi") ? LIBRARY : { id: 1, title: "Emma" },
    }));
    const notes = new Database(join(cwd, "notes.db"));
    notes
      .exec(
        "create table notes (id integer primary key, body text); insert into notes values (1, 'Hi')",
      )
      .close();
    const atlasUrl = atlas.url.replace("//", "//ann:hunter2@");
    const sources = {
      atlas: atlasUrl,
      "my-library": `${api.url}/openapi?key=hunter2`,
      notes: "notes.db",
    };

    let said = "";
    for (const [name, from] of Object.entries(sources)) {
      const { status, stdout, stderr } = await sennit(
        ["init", "--subgraph", name, "--from", from],
        { cwd },
      );
      expect(status, stderr).toBe(0);
      said += stdout + stderr;
    }
    expect(said).toContain("set MY_LIBRARY_URL");
    expect(said).toContain("Left out, as it cannot be forwarded: Mutation.uploadCover.");
    expect(said).toMatch(/npm install "better-sqlite3@/);
    const files = readdirSync(cwd, { recursive: true, withFileTypes: true }).filter((each) =>
      each.isFile(),
    );
    const written = files.map(({ parentPath, name }) =>
      readFileSync(join(parentPath, name), "utf8"),
    );
    const secrets = new RegExp(`hunter2|:${atlas.port}|:${api.port}|library\\.example`);
    expect([said, ...written].join("\n")).not.toMatch(secrets);

    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv("ATLAS_URL", atlasUrl);
    vi.stubEnv("MY_LIBRARY_URL", api.url);
    for (const name of Object.keys(sources)) {
      const { url, close } = await serveFolder(join(cwd, name), { port: 0 });
      onTestFinished(close);
      vi.stubEnv(`${name.toUpperCase().replace("-", "_")}_ROUTING_URL`, url);
    }
    const { sdl } = await compose({ config: join(cwd, "supergraph.yaml") });
    const { query } = await startGateway(sdl);
    expect(
      await query('{ country(code: "DE") { name } book(bookId: 1) { title } notes { body } }'),
    ).toEqual({
      data: { country: { name: "Germany" }, book: { title: "Emma" }, notes: [{ body: "Hi" }] },
    });
  });

  it("writes nothing when the source is no good, and does not repeat its URL", async () => {
    const cwd = folderWith(GRAPH);
    const { url } = await startHttp(() => ({ status: 401 }));
    const args = ["init", "--from", `${url}/?key=hunter2`];
    const { status, stderr } = await sennit([...args, "--subgraph", "closed"], { cwd });
    expect([status, existsSync(join(cwd, "closed"))]).toEqual([1, false]);
    expect(stderr).toContain("It answered with status 401");
    expect(stderr).not.toMatch(/hunter2|127\.0/);
    expect((await sennit(args, { cwd })).status).toBe(2);
  });

  it("reads SDL from a file, and renames a type that has a root's name", async () => {
    const sdl = `schema { query: Query } type Query { plan(id: ID!): Subscription } type Subscription { id: ID! }`;
    const found = await findService(join(folderWith({ "s.gql": sdl }), "s.gql"));
    expect(settingsFor("billing", found).settings).toEqual({
      finders: { Subscription: "plan(id: $id)" },
      rename: { Subscription: "SubscriptionItem" },
    });
  });

  it.each([
    [
      "mysql://ann:hunter2@host/db",
      /^--from takes a file, or a valid http, https or postgres URL\.$/,
    ],
    [
      "host=db password = hunter2",
      /^--from takes a file, or a valid http, https or postgres URL\.$/,
    ],
    ["missing.graphql", /There is no such file/],
    ["broken.graphql", /broken.graphql:1:\d+: Unknown type "B"/],
    ["other.json", /not an OpenAPI document/],
    ["subgraph.graphql", /is a subgraph already/],
  ])("refuses %s", async (from, message) => {
    const folder = folderWith({
      "broken.graphql": "type Query { a: B }",
      "other.json": "{}",
      "subgraph.graphql": "type Query { _service: String }",
    });
    const found = findService(from.includes("://") ? from : join(folder, from));
    await expect(found.then((service) => settingsFor("s", service))).rejects.toThrow(message);
  });

  it("guesses finders from names, and prefers those that take a list and give all of it", () => {
    const schema = buildSchema(`
      type User { id: ID! email: String status: String }
      type Stock { sku: ID! depot: ID! }
      type Team { id: ID! }
      type Tag { id: ID! }
      type Query {
        teamOfUser(id: ID!): Team
        teams(ids: [ID!], per_page: Int = 20): [Team]
        teams_by_pk(id: ID!): Team
        tagsByIds(ids: [ID!], first: Int): [Tag]
        user(userId: ID!): User
        users(ids: [ID!]): [User]
        usersByTeam(id: [ID!]): [User]
        userByEmail(email: String!): User
        usersByStatus(status: [String!]): [User]
        login(email: String!, password: String!): User
        me: User
        stock(sku: ID!, depot: ID!): Stock
      }`);
    expect(guessFinders(Object.values(schema.getQueryType()!.getFields()))).toEqual({
      User: ["users(ids: [$id])", "userByEmail(email: $email)"],
      Team: "teams_by_pk(id: $id)",
      Tag: "tagsByIds(ids: [$id])",
      Stock: "stock(sku: $sku, depot: $depot)",
    });
  });
});

it.each([
  [{ type: "integer", example: 5e9 }, true],
  [{ type: "integer", format: "int64", example: 5e9 }, undefined],
  [{ type: "integer", example: 5 }, undefined],
])("turns wide_integers on if a document's plain integers are wide: %j", async (bytes, isOn) => {
  const document = documentOf({ disk: gives({ properties: { bytes } }) });
  const folder = folderWith({ "api.json": JSON.stringify(document) });
  const { settings } = settingsFor("api", await findService(join(folder, "api.json")));
  expect(settings).toEqual({ wide_integers: isOn });
});
