import { InputError } from "../../common/problem.js";
import type { ComposeOptions } from "../compose.js";
import { composeConfig } from "../compose-config.js";
import { type Finding, findingOfProblem } from "../finding.js";
import { findLoosenedGuards } from "./find-loosened-guards.js";
import { findSingleFinders, type SingleFinder } from "./find-single-finders.js";
import { findUnsizedLists } from "./find-unsized-lists.js";
import { findWorsePlans, type MeasurePlan } from "./find-worse-plans.js";
import { type Download, GraphVersion } from "./graph-version.js";
import { judgeChanges } from "./judge-changes.js";
import { readUsage } from "./live-usage.js";
import { readAccepted } from "./read-accepted.js";
import { readOperations } from "./read-operations.js";

export interface CheckOptions extends ComposeOptions {
  /** The path of the earlier supergraph. */
  readonly against: string;
  /** Paths or globs of `.graphql` files and `.json` manifests. What none of them uses may break. */
  readonly operations?: readonly string[];
  /** Paths of usage files from gateways' admin ports. What no client used in them may break. */
  readonly usage?: readonly string[];
  /** The path of a list of accepted breaking changes. */
  readonly accept?: string;
}

/** What the gateway and the kit know, which composition cannot import. */
export interface OtherParts {
  plannerFor?(supergraphSdl: string): MeasurePlan;
  download?(url: string): Download;
  localSubgraphs?(): Promise<LocalSubgraphs>;
}

export interface LocalSubgraphs {
  readonly singleFinders: readonly SingleFinder[];
  readonly warnings: readonly Finding[];
}

/** Composes and compares. Faults in the input are findings too, all inputs' faults together. */
export async function runChecks(options: CheckOptions, parts: OtherParts = {}): Promise<Finding[]> {
  const faults: Finding[] = [];
  const record = (error: unknown): undefined => {
    if (!(error instanceof InputError)) throw error;
    faults.push(...error.problems.map(findingOfProblem));
  };
  const composition = await composeConfig(options.config, options).catch(record);
  const before = await GraphVersion.read(options.against, parts.download).catch(record);
  const usage = options.usage && (await readUsage(options.usage).catch(record));
  const written = options.operations && (await readOperations(options.operations).catch(record));
  const accepted =
    options.accept === undefined ? undefined : await readAccepted(options.accept).catch(record);
  if (!composition || !before || faults.length > 0) return faults;

  const { sdl, schema, locator, warnings } = composition;
  const comparison = { before, after: new GraphVersion(sdl, schema), locator };
  const operations = (written || usage) && [...(written ?? []), ...(usage?.operations ?? [])];
  const local = await parts.localSubgraphs?.();
  return [
    ...(await judgeChanges(comparison, accepted ?? new Map(), operations, usage)),
    ...(operations && parts.plannerFor
      ? findWorsePlans(comparison, operations, parts.plannerFor)
      : []),
    ...findLoosenedGuards(comparison),
    ...findUnsizedLists(comparison),
    ...findSingleFinders(comparison, local?.singleFinders ?? []),
    ...(local?.warnings ?? []),
    ...warnings,
  ];
}
