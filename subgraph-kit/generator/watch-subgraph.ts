import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { sourceFileOf } from "../../common/import-module.js";
import { InputError } from "../../common/problem.js";
import { stampOfFiles } from "../../common/stamp-of-files.js";
import { findFiles } from "../config/find-files.js";
import { loadSubgraphConfig, subgraphConfigFile } from "../config/load-subgraph-config.js";
import { type GenerateResult, generate } from "./generate.js";

const POLL_MILLISECONDS = 250;

/**
 * Generates now and after each edit, until `signal` aborts. It polls, which also works for editors
 * that replace files, for folders that appear later, and in containers.
 */
export async function watchSubgraph(
  folder: string,
  report: (outcome: GenerateResult | Error) => void | Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  const known = new Set([resolve(subgraphConfigFile(folder))]);
  let last: string | undefined;
  while (!signal.aborted) {
    // Taken before generating, so that an edit made meanwhile is not missed.
    const files = [...new Set([...known, ...(await namedFiles(folder))])].sort();
    const state = files + (await stampOfFiles(files));
    if (state !== last) {
      last = state;
      const outcome = await generate(folder).catch((error: unknown) =>
        error instanceof Error ? error : new Error(String(error)),
      );
      for (const file of filesBehind(outcome)) known.add(file);
      await report(outcome);
    }
    await setTimeout(POLL_MILLISECONDS, undefined, { signal }).catch(() => undefined);
  }
}

/** What the config's paths and globs mean now, and the modules beside it, which it may bind. */
async function namedFiles(folder: string): Promise<string[]> {
  const config = await loadSubgraphConfig(folder).catch(() => undefined);
  if (!config) return [];
  const { schema, autobind, resolvers, stubs, plugins } = config.value;
  const modules = [...autobind, resolvers, ...plugins.map(({ module }) => module)];
  const files = await findFiles([...schema, ...modules, `${stubs.folder}/**`, "*.ts"], config);
  return files.map((file) => sourceFileOf(file) ?? file);
}

function filesBehind(outcome: GenerateResult | Error): readonly string[] {
  if (!(outcome instanceof Error)) return outcome.inputs;
  const problems = outcome instanceof InputError ? outcome.problems : [];
  return problems.flatMap(({ place }) => (place ? resolve(place.file) : []));
}
