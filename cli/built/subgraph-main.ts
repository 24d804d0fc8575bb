import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { Command } from "commander";
import { type DocumentNode, Source } from "graphql";
import { createLogger } from "../../common/logger.js";
import type { Address } from "../../server/http/listener.js";
import { loadSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
import { openWithSources } from "../../subgraph-kit/config/open-subgraph.js";
import { type ServedSubgraph, serveOpened } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { runProgram } from "../run-program.js";
import { runSubgraph } from "../run-subgraph.js";
import { addAddressOptions } from "../serve.js";
import { builtPath, pathOfCopy } from "./built-path.js";
import { sourceFileOf } from "./bundled-modules.js";
import { linkedByHeader } from "./recorded-links.js";

export interface BuiltSchema {
  /** In the bundle, since a user's glob would find a copy of a schema file beside the original. */
  readonly files: readonly { readonly name: string; readonly body: string }[];
  readonly links: readonly [header: string, definitions: DocumentNode["definitions"]][];
}

/** What a built subgraph's `server.mjs` runs. */
export function main(schema: BuiltSchema): Promise<void> {
  return runProgram(new Command("node server.mjs"), (program) =>
    addAddressOptions(program).action((address: Address) => runSubgraph(serve(schema, address))),
  );
}

async function serve(schema: BuiltSchema, address: Address): Promise<ServedSubgraph> {
  const config = { ...(await loadSubgraphConfig(builtPath("subgraph.yaml"))), resolvePath };
  // A build is for production, and holds GraphiQL only if the config asks for it.
  config.value.server.graphiql ??= false;
  const logger = createLogger(config.value.server.log.level);
  const sources = schema.files.map(({ name, body }) => new Source(body, name));
  for (const [header, definitions] of schema.links) linkedByHeader.set(header, definitions);
  const opened = await openWithSources(config, sources, { command: "serve", logger });
  return serveOpened(opened, address, logger);
}

/** What the build does not hold, such as a SQLite file, is found from the working directory. */
function resolvePath(path: string): string {
  const copy = builtPath(pathOfCopy(path));
  return sourceFileOf(builtPath(path)) ?? (existsSync(copy) ? copy : resolve(path));
}
