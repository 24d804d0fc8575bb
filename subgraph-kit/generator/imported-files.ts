import { resolve } from "node:path";

/** The user's files that these modules import, at any depth, as far as a bundler can tell. */
export async function importedFiles(modules: readonly string[]): Promise<string[]> {
  if (modules.length === 0) return [];
  const { build } = await import("esbuild");
  const absWorkingDir = resolve(".");
  const result = await build({
    entryPoints: [...modules],
    absWorkingDir,
    outdir: "unwritten",
    write: false,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    metafile: true,
    logLevel: "silent",
  }).catch(() => undefined);
  const imported = Object.keys(result?.metafile.inputs ?? {});
  return [...modules, ...imported.map((file) => resolve(absWorkingDir, file))];
}
