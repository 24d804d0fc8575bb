import { statSync } from "node:fs";
import { basename, relative } from "node:path";
import { sourceFileOf } from "../../common/import-module.js";
import { InputError } from "../../common/problem.js";
import { findFiles } from "../../subgraph-kit/config/find-files.js";
import type { LoadedSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
import { isDatabase } from "../../subgraph-kit/sources/sql/database/location.js";
import { pathOfCopy } from "../built/built-path.js";
import type { BuiltFile } from "./built-folder.js";

/** Services' schemas and plugins' files. Databases and `.env` files belong to a deployment. */
export async function dataFiles(
  { resolvePath }: LoadedSubgraphConfig,
  paths: readonly string[],
): Promise<[string, BuiltFile][]> {
  const files: [string, BuiltFile][] = [];
  for (const path of paths) {
    const file = resolvePath(path);
    if (!isFile(file) || sourceFileOf(file) === file || basename(file).startsWith(".env")) continue;
    if (!(await isDatabase(file))) files.push([pathOfCopy(path), { copyOf: file }]);
  }
  return files;
}

/** The files of `build.include`. */
export async function includedFiles(config: LoadedSubgraphConfig): Promise<[string, BuiltFile][]> {
  const { include } = config.value.build;
  const fault = (message: string): InputError =>
    new InputError({ message, place: config.placeOf(["build", "include"]) });
  const files = await findFiles(include, config);
  if (include.length > 0 && files.length === 0) throw fault("No file matches this.");
  return files.map((file) => {
    const path = relative(config.resolvePath("."), file);
    if (!isFile(file)) throw fault(`"${path}" is not a file. For a folder, write "${path}/**".`);
    if (path.startsWith("..")) throw fault(`"${path}" is outside the subgraph's folder.`);
    return [pathOfCopy(path), { copyOf: file }];
  });
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}
