// Takes the place of common/import-module.ts in a build, where the user's modules are not files.
import type { Exports } from "../../common/import-module.js";
import { builtPath } from "./built-path.js";

type Load = () => Promise<Exports>;

const modules = new Map<string, Load>();

/** Each comes with what the config calls it. */
export function addModules(bundled: readonly [path: string, load: Load][]): void {
  for (const [path, load] of bundled) modules.set(builtPath(path), load);
}

export function sourceFileOf(path: string): string | undefined {
  return modules.has(path) ? path : undefined;
}

export async function importModule(file: string): Promise<Exports> {
  const module = await modules.get(file)?.();
  if (!module) throw new Error("It is not in this build.");
  // The exports of a module that was compiled to CommonJS arrive wrapped in the default one.
  const wrapped = module.default as Exports | undefined;
  return wrapped?.__esModule ? wrapped : module;
}

export { importModule as importLatest, importModule as importAfresh };
