import { isBuiltin } from "node:module";
import type { Plugin } from "esbuild";
import { type CopiedPackages, packageFolder } from "./copied-packages.js";
import { isUsersFile } from "./own-code.js";

export interface PackageRules {
  /** Copied, although they are not native. */
  readonly external: readonly string[];
  /** What Sennit's own code imports on demand, and this build does not need. */
  readonly unused: readonly string[];
}

const PACKAGE_NAME = /^(@[^/]+\/)?[^./#][^/]*/;
const PROBING = Symbol("probing");

/** Decides for each package whether it is bundled, copied, or left out. */
export function packagesPlugin(
  copied: CopiedPackages,
  { external = [], unused = [] }: Partial<PackageRules>,
): Plugin {
  return {
    name: "packages",
    setup(build) {
      build.onResolve({ filter: /^[^./#]/ }, async (request) => {
        const { path, importer, resolveDir, kind, pluginData } = request;
        if (isBuiltin(path) || pluginData === PROBING) return undefined;
        const [name = path] = PACKAGE_NAME.exec(path) ?? [];
        const isOptional = kind !== "import-statement" && !isUsersFile(importer);
        if (kind === "dynamic-import" && isOptional && unused.includes(name))
          return { external: true };

        const folder = packageFolder(name, resolveDir);
        if (folder && (external.includes(name) || copied.isNative(folder))) {
          copied.add(name, folder);
          return { external: true };
        }
        if (folder || !isOptional) return undefined;
        // A library may name a driver for each database, and load only the one that is asked for.
        const { errors } = await build.resolve(path, { kind, resolveDir, pluginData: PROBING });
        return errors.length > 0 ? { external: true } : undefined;
      });
    },
  };
}
