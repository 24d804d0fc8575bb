import type { Command } from "commander";
import type { Address } from "../server/http/listener.js";
import { runSubgraph } from "./run-subgraph.js";
import { portNumber } from "./whole-number.js";

export function register(program: Command): void {
  addAddressOptions(program.command("serve"))
    .description("run the subgraph that a subgraph.yaml describes")
    .argument("[dir]", "the folder that holds subgraph.yaml", ".")
    .action(run);
}

/** Adds the flags that a built subgraph takes too. */
export function addAddressOptions(command: Command): Command {
  return command
    .option("--host <host>", "the address to listen on (default: 127.0.0.1)")
    .option("--port <port>", "the port to listen on (default: 4001)", portNumber);
}

async function run(folder: string, address: Address): Promise<void> {
  const { serveFolder } = await import("../subgraph-kit/runtime/serve/serve-folder.js");
  await runSubgraph(serveFolder(folder, address));
}
