import { join } from "node:path";
import { Source } from "graphql";
import { sql } from "kysely";
import type { LoadedSubgraphConfig } from "../../config/load-subgraph-config.js";
import { importPath } from "../../generator/import-path.js";
import type { Plugin } from "../../generator/plugin.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { bindRows } from "./api/bind-rows.js";
import { printApi } from "./api/print-api.js";
import { printRowTypes, ROW_TYPES_FILE } from "./api/print-row-types.js";
import { rewriteSchema } from "./api/rewrite-schema.js";
import type { Catalog } from "./database/catalog.js";
import { connect, connectionOptions } from "./database/connect.js";
import type { Connection } from "./database/dialect.js";
import type { Model } from "./model/model.js";
import { readModel } from "./model/read-model.js";
import { HooksModule } from "./runtime/hooks-module.js";
import { Store } from "./runtime/store.js";
import { accessTo } from "./runtime/table-operations.js";
import { tableResolvers, textScalarsOf } from "./runtime/table-resolvers.js";
import { grantAccess, type SqlAccess } from "./sql-access.js";
import type { SqlConfig } from "./sql-config.js";

/** Serves the types that have `@table` from a database. Generating needs no database. */
export function sqlPlugin(settings: SqlConfig, config: LoadedSubgraphConfig): Plugin {
  let model: Model = { tables: [], relations: [] };
  let database: (Connection & { catalog: Catalog }) | undefined;
  let hooks: HooksModule | undefined;
  let access: SqlAccess | undefined;

  return {
    name: "sql",
    async open({ command, logger }) {
      if (command !== "serve") return;
      if (settings.hooks) hooks = await HooksModule.load(settings.hooks, config);
      const options = connectionOptions(settings, config);
      const { db, dialect } = await connect({ ...options, mode: "serve", logger });
      try {
        await hooks?.connected(db);
        database = { db, dialect, catalog: await dialect.readCatalog(db) };
      } catch (error) {
        await db.destroy();
        throw error;
      }
    },
    rewriteSources(document) {
      model = readModel(document, config.value);
      return rewriteSchema(document, model, settings.page_size);
    },
    injectSourcesEarly: (document) =>
      new Source(printApi(document, model, settings.page_size), "(added for @table)"),
    mutateConfig(changed, subgraph: Subgraph) {
      const rows = join(config.resolvePath(changed.generated), ROW_TYPES_FILE);
      const module = importPath(config.resolvePath("subgraph.yaml"), rows);
      if (!changed.models_only) bindRows(changed, subgraph, model, module);
      for (const name of textScalarsOf(model)) changed.scalars[name] ??= "string";
    },
    resolvers(subgraph: Subgraph) {
      const byType = hooks?.hooksFor(model) ?? new Map();
      const store = database && new Store(model, database, settings, byType);
      access = store && accessTo(store);
      return tableResolvers(subgraph, model, store);
    },
    onRequest: (_request, context) => access && grantAccess(context, access),
    generateCode: (_subgraph, { models_only }) =>
      models_only ? [] : [{ path: ROW_TYPES_FILE, content: printRowTypes(model) }],
    ready: () => database && sql`select 1`.execute(database.db),
    close: () => database?.db.destroy(),
  };
}
