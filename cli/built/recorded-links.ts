// Takes the place of subgraph-kit/schema/apollo-subgraph.ts in a build. That library is a third of
// the time to start, and the build has asked it already.
import { type DocumentNode, print } from "graphql";
import { InputError } from "../../common/problem.js";

export const linkedByHeader = new Map<string, DocumentNode["definitions"]>();

export function linkedDefinitions(header: DocumentNode): DocumentNode["definitions"] {
  const definitions = linkedByHeader.get(print(header));
  if (definitions) return definitions;
  throw new InputError({
    message: `A built server can use only the @link that it was built with, and not: ${print(header)}`,
  });
}

export function checkAsSubgraph(): void {}
