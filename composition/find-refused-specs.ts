import type { Schema, Subgraphs } from "@apollo/federation-internals";
import { linkedSpec } from "../common/gateway-specs.js";
import type { Finding } from "./finding.js";
import type { Locator } from "./locator.js";

/** Warns of each spec for which Sennit's gateway would refuse the supergraph. Another may serve it. */
export function findRefusedSpecs(
  supergraph: Schema,
  subgraphs: Subgraphs,
  locator: Locator,
): Finding[] {
  return [...(supergraph.coreFeatures?.allFeatures() ?? [])].flatMap(({ url, purpose }) => {
    if (!linkedSpec(String(url), purpose).isRefused) return [];
    const [first, ...related] = subgraphs
      .values()
      .flatMap(({ schema }) => schema.schemaDefinition.appliedDirectives)
      .filter((link) => String(link.arguments().url).startsWith(`${url.identity}/`))
      .flatMap(({ sourceAST }) => (sourceAST && locator.atNode(sourceAST)) ?? []);
    const prefix = first ? `[${first.subgraph}] ` : "";
    return {
      severity: "warning",
      code: "UNSUPPORTED_FEATURE",
      message: `${prefix}Sennit's gateway will refuse this supergraph: it does not implement @${url.name} ("${url}").`,
      ...first,
      ...(related.length > 0 && { related }),
    };
  });
}
