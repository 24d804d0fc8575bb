import { Command, InvalidArgumentError } from "commander";
import { compareGraphs, type Summary, type Tally } from "./compare-graphs.js";
import { DEFAULT_FEATURES, EXTRA_FEATURES, type Feature } from "./features.js";
import type { StartGateway } from "./gateways/gateway.js";

const ALL_FEATURES: string[] = [...DEFAULT_FEATURES, ...EXTRA_FEATURES];

const options = new Command("npm run compare --")
  .description("Compares the gateway with graphql-js on drawn graphs and operations.")
  .option("--graphs <count>", "graphs that compose", wholeNumber, 500)
  .option("--operations <count>", "operations for each graph", wholeNumber, 200)
  .option("--seed <seed>", "the first graph's seed; the next ones count up", wholeNumber, 1)
  .option("--graph <seed>", "run only this graph", wholeNumber)
  .option("--only <features>", "draw only these, separated by commas", featureList)
  .option("--with <features>", `also draw: ${EXTRA_FEATURES.join(", ")}`, featureList, [])
  .option(
    "--without <features>",
    `leave out any of: ${DEFAULT_FEATURES.join(", ")}`,
    featureList,
    [],
  )
  .option("--sockets", "run the whole gateway over HTTP, and not only its engine")
  .option("--local", "run the whole gateway, with the subgraphs in its process")
  .option("--describe <count>", "differences to shrink and print in full", wholeNumber, 3)
  .option("--shrink-seconds <seconds>", "time to spend on shrinking each graph", wholeNumber, 10)
  .option("--quiet", "leave out how often each feature was exercised")
  .parse()
  .opts();

const wanted: Feature[] = [...(options.only ?? DEFAULT_FEATURES), ...options.with];
const summary = await compareGraphs({
  seed: options.graph ?? options.seed,
  graphs: options.graph === undefined ? options.graphs : 1,
  operations: options.operations,
  features: new Set(wanted.filter((feature) => !options.without.includes(feature))),
  start: await gatewayToTry(),
  describe: options.describe,
  shrinkSeconds: options.shrinkSeconds,
  log: console.log,
});
printSummary(summary);
process.exitCode = summary.differences.total > 0 ? 1 : 0;

async function gatewayToTry(): Promise<StartGateway> {
  if (options.local) return (await import("./gateways/local.js")).withLocalSubgraphs;
  if (options.sockets) return (await import("./gateways/over-sockets.js")).overSockets;
  return (await import("./gateways/in-process.js")).inProcess;
}

function printSummary({
  operations,
  composers,
  uncomposed,
  droppedRequires,
  differences,
  exercised,
}: Summary): void {
  if (!options.quiet) {
    console.log("Operations that exercised each feature:");
    for (const fact of [...exercised.keys()].sort())
      console.log(`${String(exercised.get(fact)).padStart(8)}  ${fact}`);
    for (const { seed, message } of uncomposed)
      console.log(`Graph ${seed} does not compose: ${message.split("\n")[0]}`);
  }
  console.log(`Graphs: ${counts(composers)}. ${uncomposed.length} more did not compose.`);
  console.log(`@requires dropped because the composer found no route: ${droppedRequires}.`);
  console.log(`Operations: ${operations}. Differences: ${counts(differences)}.`);
}

function counts(tally: Tally): string {
  const parts = [...tally].map(([name, count]) => `${name}: ${count}`);
  return parts.length > 0 ? `${tally.total} (${parts.join("; ")})` : "0";
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

function featureList(text: string): string[] {
  const names = text.split(",").filter(Boolean);
  const unknown = names.find((name) => !ALL_FEATURES.includes(name));
  if (unknown)
    throw new InvalidArgumentError(`"${unknown}" is not one of ${ALL_FEATURES.join(", ")}.`);
  return names;
}
