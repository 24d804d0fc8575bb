import { messageOf } from "../../../common/message-of.js";
import { InputError } from "../../../common/problem.js";
import type { Uplink } from "../../registry/uplink.js";
import type { SupergraphSource } from "./supergraph-source.js";

/** `apollo:GRAPH@VARIANT`. Uplink says when it may be asked again, whatever the interval is. */
export function uplinkSource(name: string): SupergraphSource {
  const graphRef = name.slice("apollo:".length);
  let uplink: Uplink<string> | undefined;
  return {
    name,
    graphRef,
    interval: 250,
    async read() {
      const { uplinkSupergraph } = await import("../../registry/uplink-supergraph.js");
      uplink ??= uplinkSupergraph(graphRef);
      return uplink.read().catch((error: unknown) => {
        const message = `Cannot fetch the supergraph from Uplink: ${messageOf(error)}.`;
        throw new InputError({ message, place: { file: name } });
      });
    },
    mayHaveChanged: async () => uplink?.isDue ?? true,
  };
}
