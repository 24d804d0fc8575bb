import { relative } from "node:path";
import { type Exports, importModule, sourceFileOf } from "../../common/import-module.js";
import { InputError, type KeyPath } from "../../common/problem.js";
import { withOrigin } from "../../common/with-origin.js";
import type { LoadedSubgraphConfig } from "./load-subgraph-config.js";

export interface UserModule {
  /** From the working directory, for messages. */
  readonly file: string;
  readonly exports: Exports;
}

/** The file of the module that the config names as `path`, in the setting at `key`. */
export function userModuleFile(config: LoadedSubgraphConfig, path: string, key: KeyPath): string {
  const file = sourceFileOf(config.resolvePath(path));
  if (file) return file;
  throw new InputError({ message: `There is no "${path}".`, place: config.placeOf(key) });
}

/** Runs that module under the subgraph's tsconfig. Faults are an `InputError`. */
export async function loadUserModule(
  config: LoadedSubgraphConfig,
  path: string,
  key: KeyPath,
  load: (file: string, folder: string) => Promise<Exports> = importModule,
): Promise<UserModule> {
  const found = userModuleFile(config, path, key);
  const file = relative(".", found);
  const exports = await load(found, config.resolvePath(".")).catch((error: unknown) => {
    throw new InputError({ message: `It cannot be loaded: ${withOrigin(error)}`, place: { file } });
  });
  return { file, exports };
}
