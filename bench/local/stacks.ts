import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { ROOT } from "../folders.js";
import { GATEWAYS, type Gateway, type Launch } from "../gateways.js";
import { GatewayProcess } from "../measure/gateway-process.js";
import type { Measured } from "../measure/take-turns.js";

type Command = (launch: { port: number }) => string[];

/** A way to serve the example shop. */
export interface Stack {
  readonly title: string;
  readonly gateway: Gateway;
  /** Without it, the subgraphs are local. */
  subgraph?(name: string): Command;
}

export interface RunningStack extends Measured {
  readonly processes: readonly GatewayProcess<unknown>[];
}

const NAMES = ["accounts", "products", "inventory", "reviews"];
const folderOf = (name: string): string => join(ROOT, "examples/shop", name);
const gateway = (id: string): Gateway => GATEWAYS.find((each) => each.id === id) as Gateway;

export const STACKS: readonly Stack[] = [
  { title: "Sennit, local", gateway: gateway("sennit") },
  {
    title: "Sennit, split",
    gateway: gateway("sennit"),
    subgraph:
      (name) =>
      ({ port }) => [
        ...[process.execPath, join(ROOT, "dist/cli/main.js")],
        ...["serve", folderOf(name), "--port", `${port}`],
      ],
  },
  {
    title: "Hive Gateway, Yoga subgraphs",
    gateway: gateway("hive"),
    subgraph:
      (name) =>
      ({ port }) => [
        ...[process.execPath, "--import", import.meta.resolve("tsx")],
        ...[join(ROOT, "bench/local/yoga-subgraph.js"), name, `${port}`],
      ],
  },
];

/** @param processes Gets each process as it starts, for the caller to stop. */
export async function startStack(
  stack: Stack,
  { folder, core }: { folder: string; core: number },
  processes: GatewayProcess<unknown>[],
): Promise<RunningStack> {
  const own: GatewayProcess<unknown>[] = [];
  const start = async (command: Command): Promise<GatewayProcess<unknown>> => {
    const started = await GatewayProcess.start({ command }, { folder, guarded: false }, core);
    for (const list of [own, processes]) list.push(started);
    return started;
  };

  const subgraphs = [];
  for (const name of NAMES) {
    const url = stack.subgraph ? (await start(stack.subgraph(name))).url : "http://127.0.0.1:1";
    const sdl = readFileSync(join(folderOf(name), "generated/schema.graphql"), "utf8");
    subgraphs.push({ name, url, sdl });
  }
  const supergraph = join(folder, `supergraph-${STACKS.indexOf(stack)}.graphql`);
  writeFileSync(supergraph, composeSubgraphs(subgraphs));
  const flags = stack.subgraph ? [] : ["--config", join(ROOT, "examples/shop/one-process.yaml")];
  const front = await start(({ port }) => [
    ...stack.gateway.command({ supergraph, folder, port, guarded: false } as Launch),
    ...flags,
  ]);
  return {
    url: front.url,
    ask: (request) => front.ask(request),
    cpuSeconds: () => own.reduce((sum, each) => sum + each.cpuSeconds(), 0),
    processes: own,
  };
}
