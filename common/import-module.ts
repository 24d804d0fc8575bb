import { existsSync } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";

export type Exports = Record<string, unknown>;

/** The compiler that Node's loaders use now. It serves one tsconfig at a time. */
let compiler: { readonly tsconfig: string | undefined; unregister(): Promise<void> } | undefined;
let lastImport: Promise<unknown> = Promise.resolve();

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
  return importInTurn(pathToFileURL(file), folder);
}

/** Like `importModule`, but runs the file again if it has changed, for a process that watches. */
export async function importLatest(file: string, folder: string): Promise<Exports> {
  const url = pathToFileURL(file);
  url.searchParams.set("version", String((await stat(file, { bigint: true })).mtimeNs));
  // CommonJS caches a module by its file alone.
  delete createRequire(file).cache[await realpath(file)];
  return importInTurn(url, folder);
}

/** One process may load several subgraphs, in each of which an alias means something else. */
async function importInTurn(url: URL, folder: string): Promise<Exports> {
  const isTypeScript = /\.([cm]?tsx?|jsx)$/.test(url.pathname);
  const tsconfig = (await import("./tsconfig.js")).tsconfigOf(folder);
  const hasAliases = tsconfig?.config.compilerOptions?.paths !== undefined;
  const loading = lastImport.then(async () => {
    if (isTypeScript || hasAliases) await useCompiler(tsconfig?.path);
    return import(url.href);
  });
  lastImport = loading.catch(() => undefined);
  const module = await loading;
  // In a CommonJS package, the exports arrive wrapped in the default one.
  return module.default?.__esModule ? module.default : module;
}

// Without a namespace, the user's modules share our copies of graphql and of the kit.
async function useCompiler(tsconfig: string | undefined): Promise<void> {
  if (compiler && compiler.tsconfig === tsconfig) return;
  await compiler?.unregister();
  const [esm, cjs] = await Promise.all([import("tsx/esm/api"), import("tsx/cjs/api")]);
  const unregisterEsm = esm.register({ tsconfig });
  // The CommonJS half takes its tsconfig from this variable alone.
  const isOurs = tsconfig !== undefined && !process.env.TSX_TSCONFIG_PATH;
  if (isOurs) process.env.TSX_TSCONFIG_PATH = tsconfig;
  const unregisterCjs = cjs.register();
  if (isOurs) delete process.env.TSX_TSCONFIG_PATH;
  const unregister = (): Promise<void> => {
    unregisterCjs();
    return unregisterEsm();
  };
  compiler = { tsconfig, unregister };
}
