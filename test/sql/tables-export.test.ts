import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, it, onTestFinished, vi } from "vitest";
import { createLogger } from "../../common/logger.js";
import { loadSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
import { openSubgraph } from "../../subgraph-kit/config/open-subgraph.js";
import { serveOpened } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { subgraphFolder } from "../sources/services.js";

it.each([
  [undefined, true],
  ["resolvers.ts", false],
])("warns of row filters that nothing reads: hooks is %s", async (hooks, warns) => {
  const folder = subgraphFolder(
    { sql: { url: "notes.db", hooks } },
    {
      "schema.graphql": 'type Note @table @key(fields: "id") { id: ID! }',
      "resolvers.ts": "export const resolvers = {}; export const tables = { Note: {} };",
    },
  );
  new Database(join(folder, "notes.db")).exec("create table notes (id text primary key)").close();
  const logger = createLogger("silent");
  const warn = vi.spyOn(logger, "warn");
  const opened = await openSubgraph(await loadSubgraphConfig(folder), "serve", logger);
  onTestFinished((await serveOpened(opened, { port: 0 }, logger)).close);
  expect(/"tables" is not used/.test(warn.mock.calls.join())).toBe(warns);
});
