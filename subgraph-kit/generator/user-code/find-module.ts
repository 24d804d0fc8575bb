import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve, sep } from "node:path";
import { exports as exportedFiles, type Package } from "resolve.exports";
import { sourceFileOf } from "../../../common/import-module.js";
import { aliasedPaths } from "../../../common/tsconfig.js";

/** The user's own file that an import in `folder` means, by a relative path or a tsconfig alias. */
export function findOwnModule(specifier: string, folder: string): string | undefined {
  if (specifier.startsWith(".")) return sourceFileOf(resolve(folder, specifier));
  const paths = aliasedPaths(specifier, folder);
  return firstSourceFile(paths.filter((path) => !path.includes(`${sep}node_modules${sep}`)));
}

/** The file that holds the types of a package, or of a path in one, as installed for `folder`. */
export function findPackageTypes(specifier: string, folder: string): string | undefined {
  const [, name, subpath = ""] = /^((?:@[^/]+\/)?[^./][^/]*)(\/.*)?$/.exec(specifier) ?? [];
  if (name === undefined) return undefined;
  const manifest = createRequire(join(folder, sep))
    .resolve.paths(name)
    ?.map((modules) => join(modules, name, "package.json"))
    .find(existsSync);
  if (!manifest) return undefined;
  const root = realpathSync(join(manifest, ".."));
  return firstSourceFile(entriesOf(manifest, subpath).map((entry) => resolve(root, entry)));
}

function entriesOf(manifest: string, subpath: string): string[] {
  try {
    const json: Package = JSON.parse(readFileSync(manifest, "utf8"));
    const conditions = ["types", "require"];
    const exported = exportedFiles(json, `.${subpath}`, { conditions });
    if (exported) return exported;
    return subpath
      ? [`.${subpath}`]
      : [json.types, json.typings, json.main, "index"].filter(Boolean);
  } catch {
    // The package does not export that path, or its manifest is broken.
    return [];
  }
}

function firstSourceFile(paths: readonly string[]): string | undefined {
  return paths.map(sourceFileOf).find((file) => file !== undefined);
}
