import type { Command } from "commander";
import type { Download } from "../composition/check/graph-version.js";
import { formatReport } from "../composition/report/format-report.js";
import { hasPassed } from "../composition/report/sections.js";
import {
  addCompositionOptions,
  type CompositionFlags,
  composeOptionsOf,
} from "./composition-options.js";

interface Flags extends CompositionFlags {
  readonly against: string;
  readonly operations?: string[];
  readonly usage?: string[];
  readonly accept?: string;
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("compose, and compare with an earlier supergraph")
    .requiredOption(
      "--against <file>",
      "the earlier supergraph, as a file, a URL or apollo:GRAPH@VARIANT",
    )
    .option("--operations <glob...>", "the clients' .graphql files or .json manifests")
    .option("--usage <file...>", "what gateways have recorded, from /usage on the admin port")
    .option("--accept <file>", "a list of accepted breaking changes");
  addCompositionOptions(command).action(run);
}

async function run(flags: Flags): Promise<void> {
  const { against, operations, usage, accept, config, format } = flags;
  const { runChecks } = await import("../composition/check/run-checks.js");
  const { inspectLocalSubgraphs } = await import("./check/inspect-local-subgraphs.js");
  const { atWrittenPlaces } = await import("./written-places.js");
  const plannerFor = (operations || usage) && (await import("./check/planner-for.js")).plannerFor;
  const { sourceOf } = await import("../gateway/lifecycle/reload/source-of.js");
  const download = (location: string): Download => sourceOf(location, {});
  const findings = await runChecks(
    { ...composeOptionsOf(flags), against, operations, usage, accept },
    { plannerFor, download, localSubgraphs: () => inspectLocalSubgraphs(config) },
  );
  console.log(formatReport(await atWrittenPlaces(findings, config), format));
  if (!hasPassed(findings)) process.exitCode = 1;
}
