import { apolloGraph } from "./apollo-graph.js";
import { Uplink } from "./uplink.js";

/** Polls for the supergraph's SDL. */
export function uplinkSupergraph(ref: string): Uplink<string> {
  return new Uplink(apolloGraph({ ref }), {
    name: "SupergraphSdl",
    field: "routerConfig",
    fragment: "... on RouterConfigResult { id minDelaySeconds supergraphSdl: supergraphSDL }",
    valueOf({ supergraphSdl }) {
      if (typeof supergraphSdl === "string") return supergraphSdl;
      throw new Error("Uplink's answer has no supergraph");
    },
  });
}
