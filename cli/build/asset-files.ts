import { readdirSync } from "node:fs";
import { join } from "node:path";
import { assetFolder } from "../../server/asset-folder.js";
import type { BuiltFile } from "./built-folder.js";

/** The browser files that a built server may send: GraphiQL's, and for a gateway the console's. */
export function assetFiles({ withConsole }: { withConsole: boolean }): [string, BuiltFile][] {
  return readdirSync(assetFolder())
    .filter((name) => withConsole || !name.startsWith("console."))
    .map((name) => [`assets/${name}`, { copyOf: join(assetFolder(), name) }]);
}
