import { realpathSync } from "node:fs";
import { SourceMap } from "node:module";
import { join, relative, resolve } from "node:path";
import { type BuildFailure, type BuildOptions, build, type Message } from "esbuild";
import { InputError, type Problem } from "../../common/problem.js";
import { tsconfigOf } from "../../common/tsconfig.js";
import { type BuiltFile, type BuiltFolder, SERVER } from "./built-folder.js";
import { CopiedPackages, packageFolder } from "./copied-packages.js";
import { isUsersFile, OWN_CODE, ownModule } from "./own-code.js";
import { type PackageRules, packagesPlugin } from "./packages-plugin.js";
import { sennitPlugin } from "./sennit-plugin.js";
import { slimSourceMap } from "./slim-source-map.js";
import { type UsersCode, usersCodePlugin } from "./users-code-plugin.js";

export interface Server extends Partial<PackageRules> {
  /** The folder of the config, which the built folder stands in for. */
  readonly folder: string;
  /** The module of Sennit whose `main` runs the server. */
  readonly main: string;
  /** For `main`. It is passed as JSON, without the `loc` of GraphQL's nodes. */
  readonly argument?: unknown;
  /** The file of each module that the config names, by what the config calls it. */
  readonly modules: ReadonlyMap<string, string>;
  /** Folders with a config of their own: each one's place in the build, by its real path. */
  readonly subfolders?: ReadonlyMap<string, string>;
  /** Modules of Sennit that this server never loads. */
  readonly leftOut: readonly string[];
  /** Native packages that Sennit loads by a name which the bundler does not see. */
  alsoCopied?(code: UsersCode): readonly string[];
}

/** CommonJS libraries need a `require` for Node's own modules. */
const BANNER = `import { createRequire as __createRequire } from "node:module";
const require = __createRequire(import.meta.url);`;

/** Gives `server.mjs`, its source map, and the packages that could not go into it. */
export async function bundleServer(server: Server): Promise<BuiltFolder & { code: UsersCode }> {
  const folder = realpathSync(server.folder);
  const copied = new CopiedPackages();
  const code: UsersCode = new Map();
  const folders = new Map([[folder, "."], ...(server.subfolders ?? [])]);
  const { outputFiles, warnings } = await build({
    stdin: { contents: entryOf(server), resolveDir: folder, sourcefile: "(entry)" },
    absWorkingDir: folder,
    outfile: join(folder, SERVER),
    write: false,
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20.18",
    ...tsconfigOption([...folders.keys()]),
    // Names stay, for profiles and for libraries that read them. Node quotes the line of a crash.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    sourcemap: true,
    banner: { js: BANNER },
    define: { __dirname: "import.meta.dirname", __filename: "import.meta.filename" },
    inject: [ownModule("cli/built/built-meta.js")],
    logLevel: "silent",
    logOverride: { "unsupported-dynamic-import": "warning", "unsupported-require-call": "warning" },
    plugins: [
      sennitPlugin(server.leftOut),
      packagesPlugin(copied, server),
      usersCodePlugin(folder, folders, code),
    ],
  }).catch((failure: BuildFailure) => {
    if (!failure.errors) throw failure;
    throw new InputError(failure.errors.map((error) => problemOf(error, folder, code)));
  });

  for (const name of server.alsoCopied?.(code) ?? []) {
    const found = packageFolder(name, OWN_CODE);
    if (found) copied.add(name, found);
  }
  const files = new Map<string, BuiltFile>(copied.files());
  for (const { path, text } of outputFiles) {
    files.set(relative(folder, path), path.endsWith(".map") ? slimSourceMap(text, folder) : text);
  }
  const aboutUsers = warnings.filter(
    ({ location }) => location && code.has(resolve(folder, location.file)),
  );
  return { files, code, warnings: aboutUsers.map((warning) => problemOf(warning, folder, code)) };
}

/** Where the folders do not share one, esbuild gives each file the nearest. */
function tsconfigOption(
  folders: readonly string[],
): Pick<BuildOptions, "tsconfig" | "tsconfigRaw"> {
  const [tsconfig, ...others] = new Set(folders.map((folder) => tsconfigOf(folder)?.path));
  if (others.length > 0) return {};
  return tsconfig ? { tsconfig } : { tsconfigRaw: {} };
}

/** The user's modules are imported on demand, so they run when they would under `sennit serve`. */
function entryOf({ main, argument, modules }: Server): string {
  const quoted = JSON.stringify;
  const loaders = [...modules].map(
    ([name, file]) => `[${quoted(name)}, () => import(${quoted(file)})]`,
  );
  return `import ${quoted(ownModule("cli/built/map-stack-traces.js"))};
    import { addModules } from ${quoted(ownModule("cli/built/bundled-modules.js"))};
    import { main } from ${quoted(ownModule(main))};
    addModules([${loaders.join(", ")}]);
    await main(${JSON.stringify(argument, (key, value) => (key === "loc" ? undefined : value)) ?? ""});`;
}

function problemOf({ text, location }: Message, folder: string, code: UsersCode): Problem {
  if (!location) return { message: text };
  const file = resolve(folder, location.file);
  const map = code.get(file)?.map;
  const origin = map
    ? new SourceMap(JSON.parse(map)).findOrigin(location.line, location.column + 1)
    : {};
  const line = "lineNumber" in origin ? Number(origin.lineNumber) : location.line;
  const advice = isUsersFile(file)
    ? ""
    : ' To copy this package whole, name it in "build.external".';
  return { message: text + advice, place: { file: relative(".", file), line } };
}
