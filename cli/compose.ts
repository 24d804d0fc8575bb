import type { Command } from "commander";
import { InputError } from "../common/problem.js";
import { writeWhole } from "../common/write-whole.js";
import { type Finding, findingOfProblem } from "../composition/finding.js";
import { formatReport } from "../composition/report/format-report.js";
import {
  addCompositionOptions,
  type CompositionFlags,
  composeOptionsOf,
} from "./composition-options.js";

interface Flags extends CompositionFlags {
  readonly output?: string;
  readonly apiSchema?: boolean;
}

export function register(program: Command): void {
  addCompositionOptions(program.command("compose"))
    .description("compose the subgraphs' schemas into a supergraph")
    .option("--output <file>", "write the supergraph here, not to standard output")
    .option("--api-schema", "give the schema that clients see, in place of the supergraph")
    .action(run);
}

async function run(flags: Flags): Promise<void> {
  const { composeConfig } = await import("../composition/compose-config.js");
  const { staleSchemas } = await import("./stale-schemas.js");
  // First, since a stale schema may be why composing fails.
  const stale = await withStdoutOnStderr(() => staleSchemas(flags.config));
  try {
    const { config, ...contract } = composeOptionsOf(flags);
    const composition = await composeConfig(config, contract);
    const sdl = flags.apiSchema ? await apiSchemaOf(composition.sdl) : composition.sdl;
    const warnings = [...stale, ...composition.warnings];
    if (flags.output === undefined) process.stdout.on("error", unlessReaderLeft).write(sdl);
    else await writeWhole(flags.output, sdl);
    await report(warnings, flags, { stdoutIsFree: flags.output !== undefined });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await report([...error.problems.map(findingOfProblem), ...stale], flags, {
      stdoutIsFree: true,
    });
    process.exitCode = 1;
  }
}

/** What the gateway serves, and so the text that its console downloads. */
async function apiSchemaOf(supergraphSdl: string): Promise<string> {
  const { loadSupergraph } = await import("../gateway/supergraph/load-supergraph.js");
  const { printApiSchema } = await import("../gateway/supergraph/print-api-schema.js");
  return `${printApiSchema(loadSupergraph(supergraphSdl).apiSchema)}\n`;
}

/** Subgraphs' plugins run meanwhile, and what they print must not end up in the supergraph. */
async function withStdoutOnStderr<Result>(work: () => Promise<Result>): Promise<Result> {
  const { write } = process.stdout;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return work().finally(() => {
    process.stdout.write = write;
  });
}

/** A reader such as `head` may leave before the end. */
function unlessReaderLeft(error: NodeJS.ErrnoException): void {
  if (error.code !== "EPIPE") throw error;
}

/** Text is a message. The other forms are results, unless the supergraph has taken their place. */
async function report(
  findings: readonly Finding[],
  { format, config }: Flags,
  { stdoutIsFree }: { stdoutIsFree: boolean },
): Promise<void> {
  const isResult = format !== "text" && stdoutIsFree;
  if (!isResult && findings.length === 0) return;
  const { atWrittenPlaces } = await import("./written-places.js");
  const text = formatReport(await atWrittenPlaces(findings, config), format);
  if (isResult) console.log(text);
  else console.error(text);
}
