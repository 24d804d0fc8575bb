import { InputError } from "../../common/problem.js";
import type { OpenSubgraph } from "../../subgraph-kit/config/open-subgraph.js";
import { ARGON2 } from "../../subgraph-kit/runtime/scalars/password.js";
import { isPostgresUrl } from "../../subgraph-kit/sources/sql/database/location.js";
import type { Server } from "./bundle-server.js";
import { packageFolder } from "./copied-packages.js";
import { OWN_CODE } from "./own-code.js";

const SQL = "subgraph-kit/sources/sql/sql-plugin.js";
const SERVICES = "subgraph-kit/sources/services/load-services.js";
const OPENAPI = "subgraph-kit/sources/openapi/openapi-service.js";
const TELEMETRY = {
  metrics: "subgraph-kit/runtime/telemetry/subgraph-metrics.js",
  tracing: "subgraph-kit/runtime/telemetry/subgraph-tracing.js",
};
const DRIVERS = ["pg", "better-sqlite3"];

/** Which of Sennit's optional parts a subgraph's build holds. No variable can switch a source on. */
export function subgraphNeeds({
  config,
  subgraph,
}: OpenSubgraph): Pick<Server, "leftOut" | "unused" | "external" | "alsoCopied"> {
  const { sources, build } = config.value;
  const { sql, graphql, openapi, stitching } = sources;
  const drivers = sql ? driversOf(sql.url, config) : [];
  const hasPasswords = subgraph.schema.getType("Password") !== undefined;
  return {
    leftOut: [
      ...(sql ? [] : [SQL]),
      ...(graphql || openapi || stitching ? [] : [SERVICES]),
      ...(openapi ? [] : [OPENAPI]),
      ...unusedTelemetry(config),
    ],
    unused: [
      ...DRIVERS.filter((name) => !drivers.includes(name)),
      ...(stitching ? [] : ["@graphql-tools/stitch", "@graphql-tools/delegate"]),
    ],
    external: build.external,
    alsoCopied: (code) => (hasPasswords || [...code.values()].some(makesPassword) ? [ARGON2] : []),
  };
}

function unusedTelemetry(config: OpenSubgraph["config"]): string[] {
  return (["metrics", "tracing"] as const)
    .filter((key) => !config.value.server[key] && !config.isFromVariable(["server", key]))
    .map((key) => TELEMETRY[key]);
}

function makesPassword({ text }: { text: string }): boolean {
  return /\bPassword\b/.test(text) && text.includes("sennit/subgraph");
}

/** An address from a variable may turn out to be of either kind, so each installed driver counts. */
function driversOf(url: string, config: OpenSubgraph["config"]): string[] {
  const path = ["sources", "sql", "url"];
  const possible = config.isFromVariable(path)
    ? DRIVERS
    : [isPostgresUrl(url) ? "pg" : "better-sqlite3"];
  const installed = possible.filter((name) => packageFolder(name, OWN_CODE));
  if (installed.length > 0) return installed;
  throw new InputError({
    message: `The database's driver is not installed. Install ${possible.join(" or ")}.`,
    // Without the text, since the line may hold a password.
    place: { ...config.placeOf(path), text: undefined },
  });
}
