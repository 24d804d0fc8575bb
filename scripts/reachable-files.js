import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";

/**
 * The entries, and the files that they import by a relative path, however indirectly.
 * @param imports A global pattern whose first group is such a path.
 * @param ending What takes the place of `.js` in it.
 */
export function reachableFiles(entries, imports, ending = ".js") {
  const files = new Set(entries);
  for (const file of files) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(imports)) {
      const imported = resolve(file, "..", path.replace(/\.js$/, ending));
      if (existsSync(imported)) files.add(imported);
    }
  }
  return files;
}
