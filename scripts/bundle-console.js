// Bundles the console's page into dist/assets/, beside the GraphiQL and React that it loads first.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licencesOf } from "./licences.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const page = "gateway/console/page";

/** Each has a script of its own, which subgraphs serve too. */
const GLOBALS = { react: "React", "react-dom/client": "ReactDOM", graphiql: "{ GraphiQL }" };

const fromGlobals = {
  name: "globals",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(react|graphiql)/ }, ({ path }) => ({ path, namespace: "global" }));
    onLoad({ filter: /./, namespace: "global" }, ({ path }) => ({
      contents: `module.exports = ${GLOBALS[path]};`,
    }));
  },
};

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: [`${page}/main.tsx`, `${page}/styles/console.css`, `${page}/console.svg`],
  entryNames: "console",
  outdir: "dist/assets",
  loader: { ".svg": "copy" },
  target: ["chrome123", "firefox120", "safari17.5"],
  bundle: true,
  minify: true,
  metafile: true,
  plugins: [fromGlobals],
});

writeFileSync(join(root, "dist/assets/console.LICENSE"), licencesOf(metafile, root));
