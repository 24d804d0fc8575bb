import { createRequire } from "node:module";
import { join } from "node:path";

/** dist/assets/, found from an export wherever this file runs. */
export function assetFolder(): string {
  try {
    return join(createRequire(import.meta.url).resolve("sennit/subgraph"), "../../assets");
  } catch {
    // In a user's own bundle there is no package to look in.
    return "assets";
  }
}
