import type { OpenLocalSubgraph } from "../../gateway/lifecycle/local/local-subgraph.js";

/** Not a literal, or a program that bundles the gateway would need every source's driver. */
const FOLDER_MODULE = "./open-folder.js";

/** Where the gateway meets the kit, which is loaded only if the config has a local subgraph. */
export const openLocalSubgraph: OpenLocalSubgraph = async (local, host) => {
  if (typeof local !== "string") return (await import("./open-schema.js")).openSchema(local, host);
  const { openFolder }: typeof import("./open-folder.js") = await import(FOLDER_MODULE);
  return openFolder(local, host);
};
