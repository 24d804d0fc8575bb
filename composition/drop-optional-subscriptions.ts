import { InputError } from "../common/problem.js";
import { withoutOptional } from "../subgraph-kit/schema/optional-subscriptions.js";
import type { Finding } from "./finding.js";
import type { SubgraphSource } from "./subgraph-source.js";

/** If composing fails, tries once more without the optional subscriptions of the subgraphs at fault. */
export function droppingOptionalSubscriptions<Result extends { warnings: Finding[] }>(
  sources: readonly SubgraphSource[],
  compose: (sources: readonly SubgraphSource[]) => Result,
): Result {
  try {
    return compose(sources);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const faults = error.problems as readonly Finding[];
    const warnings: Finding[] = [];
    try {
      const lesser = sources.map((source) => {
        const fault = faults.find((each) => concerns(each, source.name));
        const sdl = fault ? withoutOptional(source.sdl) : source.sdl;
        if (fault && sdl !== source.sdl) warnings.push(warningFor(source.name, fault));
        return { ...source, sdl };
      });
      if (warnings.length === 0) throw error;
      const result = compose(lesser);
      return { ...result, warnings: [...warnings, ...result.warnings] };
    } catch {
      throw error;
    }
  }
}

function concerns({ subgraph, related = [] }: Finding, name: string): boolean {
  return subgraph === name || related.some((each) => each.subgraph === name);
}

function warningFor(subgraph: string, fault: Finding): Finding {
  const message =
    `The subscriptions that "${subgraph}" forwards are left out, because one does not compose. ` +
    `To serve the others, hide or rename it in subgraph.yaml. ${fault.message}`;
  return { ...fault, severity: "warning", code: "SUBSCRIPTIONS_LEFT_OUT", subgraph, message };
}
