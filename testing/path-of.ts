import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** A path from the working directory, or a `file:` URL, as an absolute path. */
export function pathOf(location: string | URL): string {
  return resolve(String(location).startsWith("file:") ? fileURLToPath(location) : String(location));
}
