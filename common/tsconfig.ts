import { relative, resolve } from "node:path";
import {
  createFilesMatcher,
  createPathsMatcher,
  findTsconfig,
  parseTsconfig,
  type TsConfigResult,
} from "get-tsconfig";
import { messageOf } from "./message-of.js";
import type { Problem } from "./problem.js";

/** Options that only a compiler with type information, or a special resolver, can honour. */
const NOT_HONOURED = {
  emitDecoratorMetadata: "Decorators get no types, so name each type in the decorator itself.",
  moduleSuffixes: "An import finds only the file that it names.",
  customConditions: "A package's exports are chosen as Node chooses them.",
};

/** The tsconfig of the code in `folder`: the nearest at or above it, with what that extends. */
export function tsconfigOf(folder: string): TsConfigResult | undefined {
  return readTsconfig(folder).tsconfig;
}

/** The paths that an import may mean by `paths` and `baseUrl`. They need not exist. */
export function aliasedPaths(specifier: string, folder: string): string[] {
  const tsconfig = tsconfigOf(folder);
  return (tsconfig && createPathsMatcher(tsconfig)?.(specifier)) ?? [];
}

/** Names what the folder's tsconfig asks for in vain. */
export function tsconfigWarnings(folder: string): Problem[] {
  const { tsconfig, fault } = readTsconfig(folder);
  if (!tsconfig) return fault ? [fault] : [];
  const options: Record<string, unknown> = { ...tsconfig.config.compilerOptions };
  return Object.entries(NOT_HONOURED)
    .filter(([name]) => [options[name]].flat().some(Boolean))
    .map(([name, effect]) => ({
      message: `Sennit cannot honour "${name}". ${effect}`,
      place: { file: relative(".", tsconfig.path) },
    }));
}

/** The compiler applies a tsconfig only to the files that it includes, as `tsc` does. */
export function leftOutOfTsconfig(file: string, folder: string): Problem[] {
  const tsconfig = tsconfigOf(folder);
  const { experimentalDecorators, jsx, useDefineForClassFields } =
    tsconfig?.config.compilerOptions ?? {};
  const changesCode = experimentalDecorators || jsx || useDefineForClassFields !== undefined;
  if (!tsconfig || !changesCode || createFilesMatcher(tsconfig)(resolve(file))) return [];
  const message = `Its options for decorators, JSX and class fields do not reach ${relative(".", file)}. Add that to "include".`;
  return [{ message, place: { file: relative(".", tsconfig.path) } }];
}

/** A fault stops nothing, since production may lack a development package that the file extends. */
function readTsconfig(folder: string): { tsconfig?: TsConfigResult; fault?: Problem } {
  const path = process.env.TSX_TSCONFIG_PATH || findTsconfig(resolve(folder));
  if (!path) return {};
  try {
    return { tsconfig: { path: resolve(path), config: parseTsconfig(path) } };
  } catch (error) {
    const message = `This cannot be read, so none of it holds: ${messageOf(error)}`;
    return { fault: { message, place: { file: relative(".", path) } } };
  }
}
