import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** Where this copy of Sennit has its compiled modules. */
export const OWN_CODE = fileURLToPath(new URL("../..", import.meta.url));

/** One of Sennit's own modules, by its path from the repository's root. */
export function ownModule(path: string): string {
  return join(OWN_CODE, path);
}

/** Neither Sennit's nor an installed package's. A workspace's package is the user's. */
export function isUsersFile(file: string): boolean {
  return !file.startsWith(OWN_CODE) && !file.split(sep).includes("node_modules");
}
