import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { formatProblem, InputError, type Problem } from "../common/problem.js";
import { loadSupergraphConfig } from "../composition/read-subgraphs.js";
import {
  loadSubgraphConfig,
  subgraphConfigFile,
} from "../subgraph-kit/config/load-subgraph-config.js";
import { type GenerateResult, generate } from "../subgraph-kit/generator/generate.js";
import { findRemainingStubs } from "../subgraph-kit/generator/stubs/find-remaining-stubs.js";
import { watchSubgraph } from "../subgraph-kit/generator/watch-subgraph.js";
import { problemsOf } from "../subgraph-kit/schema/schema-error.js";
import { kitFolders } from "./kit-folders.js";
import { stopSignal } from "./stop-signal.js";

export interface GenerateFlags {
  readonly check?: boolean;
  readonly watch?: boolean;
}

const MOST_STUBS_NAMED = 20;
const OUT_OF_DATE = 'This is out of date. Run "sennit generate".';

/** Generates one subgraph, or each local subgraph of a graph. One's faults do not stop the others. */
export async function runGenerate(folder: string, { check, watch }: GenerateFlags): Promise<void> {
  const folders = await subgraphsIn(folder);
  if (watch) return watchAll(folders);

  const problems: Problem[] = [];
  const lines: string[] = [];
  for (const each of folders) {
    try {
      const result = await generate(each, { check });
      for (const warning of result.warnings) console.error(formatProblem(warning));
      for (const line of await stubsLeft(each, check ? [] : result.stubs)) console.error(line);
      if (!check) lines.push(...newsOf(result));
      else problems.push(...result.changed.map(outOfDate));
    } catch (error) {
      problems.push(...problemsOf(error));
    }
  }
  if (lines.length > 0 || problems.length === 0) console.log(lines.join("\n") || "Up to date.");
  if (problems.length > 0) throw new InputError(problems);
}

async function subgraphsIn(folder: string): Promise<string[]> {
  const graph = join(folder, "supergraph.yaml");
  if (existsSync(subgraphConfigFile(folder)) || !existsSync(graph)) return [folder];
  const folders = [...kitFolders(await loadSupergraphConfig(graph)).values()];
  if (folders.length > 0) return folders;
  const message = "None of these subgraphs has a subgraph.yaml, so there is nothing to generate.";
  throw new InputError({ message, place: { file: graph } });
}

/** A line for each stub that still throws, but for those that are announced as new. */
async function stubsLeft(folder: string, added: readonly string[]): Promise<string[]> {
  const announced = new Set(added.slice(0, MOST_STUBS_NAMED));
  const stubs = await findRemainingStubs(await loadSubgraphConfig(folder));
  return stubs
    .filter(({ label }) => !announced.has(label))
    .map(({ message, place }) =>
      formatProblem({ message, place: place && { ...place, text: undefined } }),
    );
}

function outOfDate(file: string): Problem {
  return { message: OUT_OF_DATE, place: { file: relative(".", file) } };
}

function newsOf({ changed, stubs }: GenerateResult): string[] {
  const lines = changed.map((file) => `Updated ${relative(".", file)}`);
  const named = stubs.slice(0, MOST_STUBS_NAMED).join(", ");
  const others = stubs.length - MOST_STUBS_NAMED;
  if (named) lines.push(`New stubs to write: ${named}${others > 0 ? ` and ${others} more` : ""}`);
  return lines;
}

async function watchAll(folders: readonly string[]): Promise<void> {
  const stop = new AbortController();
  void stopSignal().then(() => stop.abort());
  console.error("Watching for edits. Press Ctrl-C to stop.");
  await Promise.all(folders.map((folder) => watchSubgraph(folder, reporter(folder), stop.signal)));
}

/** Most saves change nothing, and then only news is worth a line. */
function reporter(folder: string): (outcome: GenerateResult | Error) => Promise<void> {
  const upToDate = folder === "." ? "Up to date." : `${folder} is up to date.`;
  let lastMessages: string | undefined;
  return async (outcome) => {
    const failed = outcome instanceof Error;
    // The config may have been broken since, which the next round reports.
    const stubs = failed ? [] : await stubsLeft(folder, []).catch(() => []);
    const messages = failed
      ? outcome.message
      : [...outcome.warnings.map(formatProblem), ...stubs].join("\n");
    const isNews = messages !== lastMessages;
    lastMessages = messages;
    if (isNews && messages) console.error(messages);
    if (failed || (!isNews && outcome.changed.length === 0)) return;
    console.log(newsOf(outcome).join("\n") || upToDate);
  };
}
