import cluster from "node:cluster";
import { type Command, Option } from "commander";
import { WORKER_VARIABLE } from "../gateway/lifecycle/workers/messages.js";
import { exitSoon } from "./exit-soon.js";
import type { GatewayFlags } from "./run-gateway.js";
import { tuneHeap } from "./tune-heap.js";
import { portNumber, wholeNumber } from "./whole-number.js";

export function register(program: Command): void {
  defineGateway(program.command("gateway"));
}

/** @param own What a built gateway holds, which is used unless a flag names something else. */
export function defineGateway(
  command: Command,
  own?: Pick<GatewayFlags, "supergraph" | "config">,
): void {
  const supergraph = new Option(
    "--supergraph <source>",
    "an SDL file, a URL, a supergraph.yaml or apollo:GRAPH@VARIANT",
  );
  if (own) supergraph.default(own.supergraph, "the built one");
  command
    .description("serve a supergraph as one GraphQL endpoint")
    .addOption(supergraph.makeOptionMandatory())
    .option("--config <file>", "a gateway.yaml", own?.config)
    .option("--host <host>", "the address to listen on (default: 127.0.0.1)")
    .option("--port <port>", "the port to listen on (default: 4000)", portNumber)
    .option("--workers <count>", "how many processes serve (default: 1)", wholeNumber(1, 256))
    .option("--check", "check the config and the supergraph as a start would, and do not listen")
    .action(run);
}

interface Flags extends GatewayFlags {
  readonly workers?: number;
  readonly check?: boolean;
}

async function run({ workers = 1, check, ...flags }: Flags): Promise<void> {
  if (
    flags.config === undefined &&
    typeof flags.supergraph === "string" &&
    !process.env[WORKER_VARIABLE]
  ) {
    (await import("./warn-of-unused-config.js")).warnOfUnusedConfig(flags.supergraph);
  }
  if (workers > 1 && cluster.isPrimary && !check) {
    // Each worker runs this same command line.
    const { Supervisor } = await import("../gateway/lifecycle/workers/supervisor.js");
    process.exit(await new Supervisor(workers).run());
  }
  tuneHeap();
  const { checkGateway, runGateway } = await import("./run-gateway.js");
  await (check ? checkGateway : runGateway)(flags).catch(exitSoon);
}
