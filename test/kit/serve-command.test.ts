import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { WebSocket } from "ws";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { startSennit } from "../support/cli.js";
import { clientOf } from "../support/client.js";
import { folderWith } from "../support/folder.js";

const FILES = {
  "subgraph.yaml": "server:\n  path: /api\n",
  "schema.graphql": "directive @loud on FIELD_DEFINITION type Query { hello: String @loud }",
};

describe("sennit serve", () => {
  it("runs a folder's TypeScript with all of its exports, and stops on a signal", async () => {
    const folder = folderWith({
      ...FILES,
      "resolvers.ts": `
        export const resolvers = {
          Query: { hello: (_: unknown, __: unknown, { user }: any, { loaders }: any) => loaders.greeting.load(user) },
        };
        export const context = ({ headers }: any) => ({ user: headers["x-user"] });
        export const loaders = { greeting: (users: string[]) => users.map((user) => "hello " + user) };
        export const directives = { loud: async (_: unknown, next: any) => (await next()).toUpperCase() };
        export const hooks = { rootField: async (_: unknown, next: any) => (await next()) + "!" };`,
    });
    const { child, printed, exited } = startSennit(["serve", folder, "--port", "0"]);
    const [url] = await printed(/http:\/\/127\.0\.0\.1:\d+\/api/);
    expect(await clientOf(url).query("{ hello }", {}, { "x-user": "Ada" })).toEqual({
      data: { hello: "HELLO ADA!" },
    });

    // The page is of no use unless the package holds what it loads.
    const page = await (await fetch(url, { headers: { accept: "text/html" } })).text();
    const assets = page.match(/\/graphiql\/[\w.-]+/g) ?? [];
    expect(assets).toHaveLength(4);
    for (const asset of assets) {
      expect((await (await fetch(new URL(asset, url))).text()).length).toBeGreaterThan(5000);
    }

    child.kill("SIGTERM");
    expect(await exited).toMatchObject({ status: 0, stdout: "" });
  });

  it.each(["query", "subscription"])(
    "outlives more large answers to a %s at once than its heap holds",
    async (kind) => {
      const folder = folderWith({
        "subgraph.yaml": "server: { limits: { max_memory: 16MB } }",
        "schema.graphql": "type Query { text: String } type Subscription { text: String }",
        "resolvers.ts": `
          const text = "x".repeat(4_000_000);
          const subscribe = async function* () { yield { text }; };
          export const resolvers = { Query: { text: () => text }, Subscription: { text: { subscribe } } };`,
      });
      const { printed } = startSennit(["serve", folder, "--port", "0"], {
        env: { NODE_OPTIONS: "--max-old-space-size=160" },
      });
      const [url] = await printed(/http:\/\/127\.0\.0\.1:\d+\/graphql/);
      const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws");
      await once(socket, "open");
      socket.on("error", () => {}).pause();
      socket.send('{"type":"connection_init"}');
      const payload = { query: `${kind} { text }` };
      for (let id = 0; id < 50; id++) {
        socket.send(JSON.stringify({ id: `${id}`, type: "subscribe", payload }));
      }
      await printed(/MEMORY_EXHAUSTED|out of memory/);
      socket.terminate();
      expect(await clientOf(url).query("{ __typename }")).toEqual({
        data: { __typename: "Query" },
      });
    },
  );

  it.each([
    [undefined, /subgraph\.yaml.*There is no "resolvers\.ts"/],
    ["export const other = 1;", /resolvers\.ts: It must have an export called "resolvers"/],
    ['throw new Error("No database.");', /resolvers\.ts: It cannot be loaded: No database\./],
    ["export const resolvers = { Query: { helo() {} } };", /resolvers\.ts: .*Did you mean "hello"/],
  ])("names the file and the fault of the module %j", async (text, message) => {
    const folder = folderWith({ ...FILES, ...(text && { "resolvers.ts": text }) });
    await expect(serveFolder(folder, { port: 0 })).rejects.toThrow(message);
  });
});
