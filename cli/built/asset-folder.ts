import { builtPath } from "./built-path.js";

/** Takes the place of server/asset-folder.ts in a build. */
export function assetFolder(): string {
  return builtPath("assets");
}
