import type { Command } from "commander";
import type { Address } from "../server/http/listener.js";
import type { DevFlags } from "./dev/run-dev.js";
import { portNumber } from "./whole-number.js";

export function register(program: Command): void {
  program
    .command("dev")
    .description("run the local subgraphs and the gateway, reloading on change")
    .option("--config <file>", "the subgraphs to compose", "supergraph.yaml")
    .option("--port <port>", "the gateway's port (default: 4000)", portNumber)
    .option(
      "--inspect [[host:]port]",
      "let a debugger attach to each subgraph, on ports from this one up (default: 9229)",
      inspectorAddress,
    )
    .option(
      "--mock [subgraphs...]",
      "make up these subgraphs' answers from their schemas (default: all that run elsewhere)",
    )
    .action(async (flags: DevFlags) => {
      const { runDev } = await import("./dev/run-dev.js");
      await runDev(flags);
    });
}

function inspectorAddress(text: string): Address {
  const colon = text.lastIndexOf(":");
  const port = portNumber(text.slice(colon + 1));
  return colon > 0 ? { host: text.slice(0, colon).replace(/[[\]]/g, ""), port } : { port };
}
