import type { SupergraphSource } from "../gateway/lifecycle/reload/supergraph-source.js";

/** What `--supergraph` names. The composer is loaded only for a supergraph.yaml. */
export async function sourceFor(
  supergraph: string | SupergraphSource,
): Promise<string | SupergraphSource> {
  if (typeof supergraph !== "string") return supergraph;
  if (!/\.ya?ml$/i.test(supergraph) || /^https?:/i.test(supergraph)) return supergraph;
  return (await import("./composed-source.js")).composedSource(supergraph);
}
