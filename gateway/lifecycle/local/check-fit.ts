import type { GraphQLSchema } from "graphql";
import { InputError, type Place, type Problem } from "../../../common/problem.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import { compareSchemas } from "./compare-schemas.js";

const MOST_LISTED = 5;

/** Throws if a local subgraph cannot serve the supergraph. Otherwise gives what to warn of. */
export function checkFit(
  supergraph: Supergraph,
  name: string,
  schema: GraphQLSchema,
  place: Place | undefined,
): Problem[] {
  const { lacking, unused } = compareSchemas(supergraph, name, schema);
  if (lacking.length > 0) {
    const message =
      `The local subgraph "${name}" lacks what the supergraph expects of it: ${listed(lacking)}. ` +
      "Compose the supergraph from this code, or start the gateway with the code that it came from.";
    throw new InputError({ message, place });
  }
  if (unused.length === 0) return [];
  const message =
    `The supergraph lacks fields of the local subgraph "${name}": ${listed(unused)}. ` +
    'To serve them, run "sennit generate" and compose again.';
  return [{ message, place }];
}

function listed(names: readonly string[]): string {
  const more = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
