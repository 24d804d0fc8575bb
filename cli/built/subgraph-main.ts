import { Command } from "commander";
import { createLogger } from "../../common/logger.js";
import type { Address } from "../../server/http/listener.js";
import { type ServedSubgraph, serveOpened } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { runProgram } from "../run-program.js";
import { runSubgraph } from "../run-subgraph.js";
import { addAddressOptions } from "../serve.js";
import { type BuiltSchema, loadBuiltConfig, openBuilt } from "./open-built.js";

/** What a built subgraph's `server.mjs` runs. */
export function main(schema: BuiltSchema): Promise<void> {
  return runProgram(new Command("node server.mjs"), (program) =>
    addAddressOptions(program).action((address: Address) => runSubgraph(serve(schema, address))),
  );
}

async function serve(schema: BuiltSchema, address: Address): Promise<ServedSubgraph> {
  const config = await loadBuiltConfig(".");
  // A build is for production, and holds GraphiQL only if the config asks for it.
  config.value.server.graphiql ??= false;
  const logger = createLogger(config.value.server.log.level);
  return serveOpened(await openBuilt(config, schema, logger), address, logger);
}
