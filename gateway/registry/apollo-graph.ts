import { InputError, type Place } from "../../common/problem.js";

/** A variant of a graph in GraphOS, and the key to it. */
export interface ApolloGraph {
  readonly ref: string;
  readonly key: string;
}

const GRAPH_REF = /^[\w-]+(@[^\s@]+)?$/;

/** What is not given comes from Apollo's variables. Throws an `InputError` if it is not there. */
export function apolloGraph(given: Partial<ApolloGraph>, place?: Place): ApolloGraph {
  const fault = (message: string): InputError => new InputError({ message, place });
  const ref = given.ref ?? process.env.APOLLO_GRAPH_REF?.trim();
  const key = (given.key ?? process.env.APOLLO_KEY)?.trim();
  if (ref === undefined) {
    throw fault("Name the graph: set APOLLO_GRAPH_REF, or use --supergraph apollo:GRAPH@VARIANT.");
  }
  // The text is not quoted, since a key may have been put there by mistake.
  if (!GRAPH_REF.test(ref)) throw fault("Expected a graph in GraphOS as GRAPH@VARIANT.");
  if (!key) throw fault(`Set APOLLO_KEY to an API key of the graph ${ref}.`);
  if (!/^[!-~]+$/.test(key)) throw fault("Apollo's API key must be one word of ASCII.");
  return { ref: ref.includes("@") ? ref : `${ref}@current`, key };
}
