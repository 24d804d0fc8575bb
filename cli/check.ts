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
  readonly accept?: string;
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("compose, and compare with an earlier supergraph")
    .requiredOption("--against <file>", "the earlier supergraph, as a file or a URL")
    .option("--operations <glob...>", "the clients' .graphql files or .json manifests")
    .option("--accept <file>", "a list of accepted breaking changes");
  addCompositionOptions(command).action(run);
}

async function run(flags: Flags): Promise<void> {
  const { against, operations, accept, config, format } = flags;
  const { runChecks } = await import("../composition/check/run-checks.js");
  const { inspectLocalSubgraphs } = await import("./check/inspect-local-subgraphs.js");
  const { atWrittenPlaces } = await import("./written-places.js");
  const plannerFor = operations && (await import("./check/planner-for.js")).plannerFor;
  const { urlSource } = await import("../gateway/lifecycle/reload/url-source.js");
  const download = (url: string): Download => urlSource(url, {});
  const findings = await runChecks(
    { ...composeOptionsOf(flags), against, operations, accept },
    { plannerFor, download, localSubgraphs: () => inspectLocalSubgraphs(config) },
  );
  console.log(formatReport(await atWrittenPlaces(findings, config), format));
  if (!hasPassed(findings)) process.exitCode = 1;
}
