import { relative, resolve } from "node:path";
import { connectionOptions } from "../database/connect.js";
import { isPostgresUrl } from "../database/location.js";
import { loadSqlConfig } from "../load-sql-config.js";
import { sqlConfigSchema } from "../sql-config.js";
import type { PullLimits } from "./choose-tables.js";
import { type PulledSchema, pullSchema } from "./pull-schema.js";

export interface PulledSubgraph extends PulledSchema {
  /** For `sources.sql.url`. It never holds a password. */
  readonly url: string;
  /** The package that the subgraph needs. */
  readonly driver: { readonly name: string; readonly range: string };
}

/** What a new subgraph in `folder` needs to serve a PostgreSQL URL or a SQLite file. */
export async function pullSubgraph(from: string, folder: string): Promise<PulledSubgraph> {
  const pulled = await pullSchema({
    ...sqlConfigSchema.parse({ url: from }),
    resolvePath: resolve,
  });
  if (!isPostgresUrl(from)) {
    const url = relative(folder, from).replaceAll("\\", "/");
    return { ...pulled, url, driver: { name: "better-sqlite3", range: "^12.0.0" } };
  }
  // With an empty default, generating and composing work where the variable is not set.
  const mayHoldSecret = /\/\/[^/]*:.*@|password|[%}]/i.test(from);
  const url = `\${env.DATABASE_URL:-${mayHoldSecret ? "" : from}}`;
  const advice = "The URL was not saved, as it may hold a password. Set DATABASE_URL to it.";
  const notes = [...pulled.notes, ...(mayHoldSecret ? [advice] : [])];
  return { ...pulled, notes, url, driver: { name: "pg", range: "^8.13.0" } };
}

/** The schema for the database that a folder's `subgraph.yaml` names. */
export async function pullFolder(folder: string, limits?: PullLimits): Promise<PulledSchema> {
  const { settings, config } = await loadSqlConfig(folder);
  return pullSchema(connectionOptions(settings, config), limits);
}
