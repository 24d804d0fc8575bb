import { compose } from "@apollo/composition";
import {
  buildSubgraph,
  defaultPrintOptions,
  ErrGraphQLValidationFailed,
  errorCauses,
  printSchema,
  type Schema,
  type Subgraph,
  Subgraphs,
  shallowOrderPrintedDefinitions,
} from "@apollo/federation-internals";
import { parse, Source } from "graphql";
import { messageOf } from "../common/message-of.js";
import { InputError, type Place } from "../common/problem.js";
import { stripKitDirectives } from "../subgraph-kit/schema/kit-directives.js";
import { carryComplexity, declareComplexity } from "./complexity.js";
import { applyContract, type Contract } from "./contract/apply-contract.js";
import { droppingOptionalSubscriptions } from "./drop-optional-subscriptions.js";
import { findFaultyCacheTags } from "./find-faulty-cache-tags.js";
import { findRefusedSpecs } from "./find-refused-specs.js";
import type { Finding } from "./finding.js";
import { findingOfError } from "./finding-of-error.js";
import { Locator } from "./locator.js";
import { namingFaults } from "./naming-faults.js";
import { carryOneOf, declareOneOf } from "./one-of.js";
import type { SubgraphSource } from "./subgraph-source.js";

export interface Composition {
  readonly sdl: string;
  readonly schema: Schema;
  readonly warnings: Finding[];
  readonly locator: Locator;
}

interface Options {
  /** Faults that were found earlier, to be listed with those of `sources`. */
  readonly faults?: readonly Finding[];
  readonly contract?: Contract;
  /** The place for a fault of the graph as a whole. */
  readonly place?: Place;
}

/** Composes, or throws an `InputError` whose problems are located findings. */
export function composeSources(
  sources: readonly SubgraphSource[],
  options: Options = {},
): Composition {
  return droppingOptionalSubscriptions(sources, (given) => composeWhole(given, options));
}

function composeWhole(
  sources: readonly SubgraphSource[],
  { faults: earlier = [], contract, place }: Options,
): Composition {
  const locator = new Locator();
  const faults = [...earlier];
  const attempt = <Result>(step: () => Result, subgraph?: string): Result | undefined => {
    try {
      return step();
    } catch (error) {
      faults.push(...findingsOfThrown(error, locator, subgraph));
      return undefined;
    }
  };
  const failure = (): InputError => new InputError(faults.map((fault) => ({ place, ...fault })));

  const subgraphs = new Subgraphs();
  for (const source of sources) {
    attempt(() => subgraphs.add(loadSubgraph(source, locator)), source.name);
  }
  // Merging the sound subgraphs alone would report faults that are only the others' absence.
  if (faults.length > 0) throw failure();

  const result = attempt(() => compose(subgraphs));
  faults.push(...(result?.errors ?? []).map((error) => findingOfError(error, locator)));
  if (!result?.schema) throw failure();

  const { schema, hints } = result;
  attempt(() => {
    carryComplexity(subgraphs, schema);
    carryOneOf(subgraphs, schema);
    if (contract) applyContract(schema, contract);
  });
  if (faults.length > 0) throw failure();

  const warnings = hints
    .filter(({ definition }) => definition.level.name === "WARN")
    .map((hint): Finding => {
      return { ...findingOfError(hint, locator), severity: "warning", code: hint.definition.code };
    })
    .concat(findRefusedSpecs(schema, subgraphs, locator), findFaultyCacheTags(subgraphs, locator));
  const sdl = `${printSchema(schema, shallowOrderPrintedDefinitions(defaultPrintOptions))}\n`;
  return { sdl, schema, warnings, locator };
}

function loadSubgraph(subgraph: SubgraphSource, locator: Locator): Subgraph {
  const source = new Source(subgraph.sdl, subgraph.origin ?? subgraph.name);
  locator.addSource(source, subgraph);
  const document = stripKitDirectives(parse(source));
  locator.addDefinitions(document);
  try {
    return buildSubgraph(subgraph.name, subgraph.url, declareOneOf(declareComplexity(document)));
  } catch (error) {
    const isAboutNames = /Unknown type|already exists|only one type/.test(messageOf(error));
    const all = isAboutNames ? namingFaults(document) : [];
    throw all.length > 0 ? ErrGraphQLValidationFailed(all) : error;
  }
}

function findingsOfThrown(error: unknown, locator: Locator, subgraph?: string): Finding[] {
  const causes = error instanceof Error ? errorCauses(error) : undefined;
  if (causes) return causes.map((cause) => findingOfError(cause, locator));
  // The composer meets some faulty schemas with a failed assertion, not with a GraphQL error.
  const prefix = subgraph === undefined ? "" : `[${subgraph}] `;
  return [findingOfError({ message: prefix + messageOf(error) }, locator)];
}
