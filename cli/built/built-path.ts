import { dirname, normalize, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Makes a path from the built folder absolute. Once bundled, this module is `server.mjs`. */
export function builtPath(path: string): string {
  return resolve(dirname(fileURLToPath(import.meta.url)), path);
}

/** Where in a build the copy is of what the config calls `path`, which may lead out of its folder. */
export function pathOfCopy(path: string): string {
  const steps = normalize(path).split(/[\\/]/);
  return steps.map((step) => (/^(|\.\.|\w:)$/.test(step) ? "_" : step)).join("/");
}
