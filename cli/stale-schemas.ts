import type { Finding } from "../composition/finding.js";
import { loadSupergraphConfig } from "../composition/read-subgraphs.js";
import { kitFolders } from "./kit-folders.js";

const ABOUT_STALENESS = ["SCHEMA_OUT_OF_DATE", "SUBGRAPH_NOT_LOADED"];

/** Warns of each local subgraph whose published SDL is, or may be, behind its schema. */
export async function staleSchemas(configFile: string): Promise<Finding[]> {
  // Composing says what is wrong with the config.
  const graph = await loadSupergraphConfig(configFile, { allowUnset: true }).catch(() => undefined);
  if (!graph || kitFolders(graph).size === 0) return [];
  const { inspectLocalSubgraphs } = await import("./check/inspect-local-subgraphs.js");
  const { warnings } = await inspectLocalSubgraphs(configFile);
  return warnings.filter(({ code }) => ABOUT_STALENESS.includes(code));
}
