import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { jsonIn } from "../../common/json.js";
import type { GeneratedFile } from "./plugin.js";

const TYPE_IMPORT = /^(import type .* from "sennit\/\w+");$/gm;

/** Sennit is an ES module, so a CommonJS file has to say that it wants its types as one. */
export function fitModuleFormat(files: readonly GeneratedFile[], folder: string): GeneratedFile[] {
  if (!isInCommonJsPackage(folder)) return [...files];
  return files.map(({ path, content }) => ({
    path,
    content: path.endsWith(".ts")
      ? content.replace(TYPE_IMPORT, '$1 with { "resolution-mode": "import" };')
      : content,
  }));
}

export function isInCommonJsPackage(folder: string): boolean {
  const manifest = join(folder, "package.json");
  if (!existsSync(manifest))
    return dirname(folder) !== folder && isInCommonJsPackage(dirname(folder));
  // Trimming drops a byte-order mark.
  return Object(jsonIn(readFileSync(manifest, "utf8").trim())).type !== "module";
}
