import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { writeWhole } from "../common/write-whole.js";
import { OUTPUT } from "./folders.js";
import { GATEWAYS, installPeers } from "./gateways.js";
import { measureKit } from "./kit/run.js";
import { measureLocal } from "./local/run.js";
import { divideCores } from "./measure/cores.js";
import { GraphRun, type Settings } from "./measure/graph-run.js";
import type { Result } from "./measure/result.js";
import { type Planning, timePlanning } from "./measure/time-planning.js";
import { drawChart } from "./report/draw-chart.js";
import { profileTable } from "./report/profile-table.js";
import { resultsTables } from "./report/results-tables.js";
import { targetsTable } from "./report/targets-table.js";
import { measureSubscribers } from "./subscribers/run.js";
import { measureUsage } from "./usage.js";
import { BIG } from "./workloads/big.js";
import { WORKLOADS } from "./workloads/workloads.js";

const gatewayIds = GATEWAYS.map(({ id }) => id);
const workloadNames = [
  ...WORKLOADS.map(({ name }) => name),
  "kit",
  "local",
  "subscribers",
  "usage",
];

const command = new Command("npm run bench --")
  .description("Measures Sennit beside other gateways, and prints the figures as Markdown.")
  .option("--gateways <names>", "separated by commas", listOf(gatewayIds), gatewayIds)
  .option("--workloads <names>", "separated by commas", listOf(workloadNames), workloadNames)
  .option("--rounds <count>", "how often each gateway takes its turn", positive, 3)
  .option("--seconds <seconds>", "the length of a turn", positive, 3)
  .option("--warm-up <seconds>", "load before the first round", positive, 4)
  .option("--subscribers <count>", "for the workload of that name", positive, 10_000)
  .option("--profile", "write CPU profiles of Sennit, which slows it, and print their top", false)
  .option("--chart <file>", "where to write the chart", join(OUTPUT, "chart.svg"))
  .parse();
const options = command.opts<
  Omit<Settings, "gateways" | "core"> & {
    gateways: string[];
    workloads: string[];
    chart: string;
    subscribers: number;
  }
>();

for (const tool of ["wrk", "taskset"]) {
  if (spawnSync(tool, ["--version"]).error)
    command.error(`The benchmark needs Linux, with "${tool}" installed.`);
}
// Exiting runs the handlers that stop the gateways.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

const gateways = GATEWAYS.filter(({ id }) => options.gateways.includes(id));
const workloads = WORKLOADS.filter(({ name }) => options.workloads.includes(name));
installPeers(gateways);
const core = divideCores();
if (workloads.length > 0) await measureGateways({ ...options, gateways, core });
if (options.workloads.includes("kit")) console.log(`\n${await measureKit({ ...options, core })}`);
if (options.workloads.includes("local")) {
  console.log(`\n${await measureLocal({ ...options, core }, gateways)}`);
}
if (options.workloads.includes("subscribers")) {
  console.log(`\n${await measureSubscribers({ ...options, core }, gateways)}`);
}
if (options.workloads.includes("usage"))
  console.log(`\n${await measureUsage({ ...options, core })}`);

async function measureGateways(settings: Settings): Promise<void> {
  const results: Result[] = [];
  const profiles: string[] = [];
  let planning: Planning | undefined;
  for (const graph of new Set(workloads.map((workload) => workload.graph))) {
    const run = new GraphRun(graph, settings);
    try {
      await run.measure(workloads.filter((workload) => workload.graph === graph));
      const served = run.results.some(
        ({ gateway, failure }) => gateway.id === "sennit" && !failure,
      );
      if (graph === BIG && served) planning = timePlanning(run.supergraph);
    } finally {
      await run.close();
    }
    results.push(...run.results);
    profiles.push(...run.profiles);
  }

  const tables = resultsTables(
    results,
    workloads.map(({ name }) => name),
    settings,
  );
  console.log(
    [tables, targetsTable(results, planning), ...profiles.map(profileTable)].join("\n\n"),
  );
  const chart = drawChart(results);
  if (chart) await writeWhole(options.chart, chart);
  if (results.some((result) => result.failure)) process.exitCode = 1;
}

function listOf(known: string[]): (text: string) => string[] {
  return (text) => {
    const names = text.split(",");
    const unknown = names.find((name) => !known.includes(name));
    if (unknown === undefined) return names;
    throw new InvalidArgumentError(`"${unknown}" is not one of ${known.join(", ")}.`);
  };
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Expected a number above 0.");
}
