import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { builtPath } from "./built-path.js";

/** The `import.meta` of a user's module, as if it were still a file at `path` in the built folder. */
export function __builtMetaOf(path: string): Partial<ImportMeta> {
  const filename = builtPath(path);
  return { url: pathToFileURL(filename).href, filename, dirname: dirname(filename) };
}
