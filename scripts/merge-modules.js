// Merges the 250 modules that every gateway loads into dist/gateway/merged.js and dist/server/merged.js.
// Finding, reading and linking them one by one is a third of a start. Each module's own file stays and
// re-exports from there, so that there is still one copy of everything.
import { join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { reachableFiles } from "./reachable-files.js";

const PARTS = ["server", "gateway"];
/** It finds files from its own place, and `sennit build` replaces it. */
const KEPT_APART = ["server/asset-folder.js"];

const dist = fileURLToPath(new URL("../dist", import.meta.url));
const pathOf = (file) => relative(dist, file).replaceAll("\\", "/");
const partOf = (file) => pathOf(file).split("/")[0];

/** The compiler gives each import that is not on demand a line of its own. */
const STATIC_IMPORT = /^(?:im|ex)port .*"(\.[^"]*)";$/gm;

const merged = [...reachableFiles([join(dist, "cli/run-gateway.js")], STATIC_IMPORT)].filter(
  (file) => PARTS.includes(partOf(file)) && !KEPT_APART.includes(pathOf(file)),
);

/** All else stays where it is, one folder up from a merged file. */
const leaveTheRest = {
  name: "leave-the-rest",
  resolveId(id, importer) {
    if (!importer) return undefined;
    if (!id.startsWith(".")) return { id, external: true };
    const file = resolve(importer, "..", id);
    return merged.includes(file) ? file : { id: `../${pathOf(file)}`, external: "absolute" };
  },
};

await build({
  cwd: dist,
  input: Object.fromEntries(merged.map((file) => [pathOf(file).replace(/\.js$/, ""), file])),
  plugins: [leaveTheRest],
  preserveEntrySignatures: "allow-extension",
  output: {
    dir: dist,
    chunkFileNames: "[name].js",
    minifyInternalExports: false,
    codeSplitting: {
      includeDependenciesRecursively: false,
      groups: PARTS.map((part) => ({
        name: `${part}/merged`,
        test: (file) => partOf(file) === part,
      })),
    },
  },
});
