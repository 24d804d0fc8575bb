import { readFile } from "node:fs/promises";
import { extname, join, relative, sep } from "node:path";
import { type Loader, type Plugin, type TransformFailure, transform } from "esbuild";
import { tsconfigOf } from "../../common/tsconfig.js";
import { isUsersFile } from "./own-code.js";

/** The user's modules by file, each with the source map from what the bundler saw of it. */
export type UsersCode = Map<string, { readonly text: string; readonly map: string }>;

export const ASKS_WHERE_IT_IS = /\bimport\.meta\.(url|dirname|filename)\b|\b__(dir|file)name\b/;

const OWN_PLACE = {
  "import.meta": "__builtMeta",
  __dirname: "__builtMeta.dirname",
  __filename: "__builtMeta.filename",
};

/**
 * Compiles the user's modules so that they behave as under `sennit serve`: with the tsconfig of
 * their folder, with their classes' names, and each at its own place, counted from the built folder.
 * @param folders The place in the build of each folder with a config. `top` has all other modules.
 */
export function usersCodePlugin(
  top: string,
  folders: ReadonlyMap<string, string>,
  seen: UsersCode,
): Plugin {
  const innermostFirst = [...folders.keys()].sort((a, b) => b.length - a.length);
  const tsconfigs = new Map(innermostFirst.map((folder) => [folder, tsconfigOf(folder)?.config]));
  return {
    name: "users-code",
    setup(build) {
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: "file" }, async ({ path }) => {
        if (!isUsersFile(path)) return undefined;
        const text = await readFile(path, "utf8");
        const folder = innermostFirst.find((each) => path.startsWith(each + sep)) ?? top;
        const { compilerOptions = {} } = tsconfigs.get(folder) ?? {};
        const place = JSON.stringify(join(folders.get(folder) ?? ".", relative(folder, path)));
        return transform(text, {
          loader: extname(path).replace(/^\.[cm]?/, "") as Loader,
          sourcefile: path,
          sourcemap: "both",
          target: build.initialOptions.target,
          tsconfigRaw: JSON.stringify({ compilerOptions }),
          keepNames: true,
          ...(ASKS_WHERE_IT_IS.test(text) && {
            define: OWN_PLACE,
            banner: `var __builtMeta = __builtMetaOf(${place});`,
          }),
        }).then(
          ({ code, map }) => {
            seen.set(path, { text, map });
            return { contents: code, loader: "js" as const };
          },
          ({ errors }: TransformFailure) => ({ errors }),
        );
      });
    },
  };
}
