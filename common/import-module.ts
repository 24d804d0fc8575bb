import { existsSync } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { forgetModules } from "./forget-modules.js";

export type Exports = Record<string, unknown>;

type Unregister = () => Promise<void>;

/** The compiler that Node's loaders use. It serves one tsconfig at a time. */
let compiler:
  | { readonly tsconfig: string | undefined; readonly ready: Promise<Unregister> }
  | undefined;
const importedAfresh = new Set<string>();
const loading = new Set<Promise<unknown>>();

/** The file that an import of `path` means: `./db.js` is how TypeScript spells `./db.ts`. */
export function sourceFileOf(path: string): string | undefined {
  const [, stem, flavour] = /^(.*)\.([cm]?)js$/.exec(path) ?? [];
  const candidates =
    stem === undefined
      ? [`${path}.ts`, `${path}/index.ts`, `${path}.d.ts`, `${path}.js`, path]
      : [`${stem}.${flavour}ts`, `${stem}.tsx`, `${stem}.d.${flavour}ts`, path];
  return candidates.find((file) => /\.[cm]?[jt]sx?$/.test(file) && existsSync(file));
}

/** Runs a user's module, TypeScript or not, under the tsconfig of `folder`. */
export function importModule(file: string, folder = dirname(file)): Promise<Exports> {
  return importUnder(pathToFileURL(file), folder);
}

/** Like `importModule`, but runs the file again if it has changed, for a process that watches. */
export async function importLatest(file: string, folder: string): Promise<Exports> {
  const url = pathToFileURL(file);
  url.searchParams.set("version", String((await stat(file, { bigint: true })).mtimeNs));
  // CommonJS caches a module by its file alone.
  delete createRequire(file).cache[await realpath(file)];
  return importUnder(url, folder);
}

/** Like `importLatest`, but each time runs the file again, and the user's files that it imports. */
export async function importAfresh(file: string, folder: string): Promise<Exports> {
  const url = pathToFileURL(file);
  const isFirst = !importedAfresh.has(file);
  importedAfresh.add(file);
  return importUnder(isFirst ? url : forgetModules(url), folder);
}

async function importUnder(url: URL, folder: string): Promise<Exports> {
  const isTypeScript = /\.([cm]?tsx?|jsx)$/.test(url.pathname);
  const tsconfig = (await import("./tsconfig.js")).tsconfigOf(folder);
  const hasAliases = tsconfig?.config.compilerOptions?.paths !== undefined;
  const ready = isTypeScript || hasAliases ? compilerFor(tsconfig?.path) : compiler?.ready;
  const imported = Promise.resolve(ready).then(() => import(url.href));
  loading.add(imported);
  const module = await imported.finally(() => loading.delete(imported));
  // In a CommonJS package, the exports arrive wrapped in the default one.
  return module.default?.__esModule ? module.default : module;
}

/** One process may load several subgraphs, in each of which an alias means something else. */
function compilerFor(tsconfig: string | undefined): Promise<Unregister> {
  if (compiler && compiler.tsconfig === tsconfig) return compiler.ready;
  const earlier = compiler?.ready;
  const ready = Promise.allSettled(earlier ? loading : []).then(async () => {
    await (await earlier?.catch(() => undefined))?.();
    return register(tsconfig);
  });
  compiler = { tsconfig, ready };
  return ready;
}

// Without a namespace, the user's modules share our copies of graphql and of the kit.
async function register(tsconfig: string | undefined): Promise<Unregister> {
  const [esm, cjs] = await Promise.all([import("tsx/esm/api"), import("tsx/cjs/api")]);
  const unregisterEsm = esm.register({ tsconfig });
  // The CommonJS half takes its tsconfig from this variable alone.
  const isOurs = tsconfig !== undefined && !process.env.TSX_TSCONFIG_PATH;
  if (isOurs) process.env.TSX_TSCONFIG_PATH = tsconfig;
  const unregisterCjs = cjs.register();
  if (isOurs) delete process.env.TSX_TSCONFIG_PATH;
  return () => {
    unregisterCjs();
    return unregisterEsm();
  };
}
