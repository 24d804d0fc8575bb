// Bundles the large libraries that users never import into dist/libraries/, and points the compiled
// code there. As packages they are half of the install, and hundreds of files to load.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { globSync } from "tinyglobby";
import { licencesOf } from "./licences.js";

const LIBRARIES = [
  "@apollo/usage-reporting-protobuf",
  "@babel/parser",
  "@fastify/busboy",
  "@graphql-inspector/core",
  "@graphql-yoga/subscription",
  "@jridgewell/sourcemap-codec",
  "@opentelemetry/api",
  "@opentelemetry/core",
  "@opentelemetry/exporter-metrics-otlp-proto",
  "@opentelemetry/exporter-trace-otlp-proto",
  "@opentelemetry/resources",
  "@opentelemetry/sdk-trace",
  "commander",
  "eventsource-parser",
  "fzstd",
  "graphql-jit",
  "graphql-scalars",
  "graphql-ws",
  "ioredis",
  "jose",
  "lru-cache",
  "prom-client",
  "tar",
  "undici",
  "yaml",
  "zod",
  "zod/v4/core",
];

/** Libraries of which only a part is bundled. */
const PARTS = { "graphql-scalars": "./used-scalars.js", undici: "./undici-dispatchers.cjs" };

/** The types of the config objects are made from zod's. */
const ZOD_TYPES = ["index.d.ts", "v4/{classic,core,locales}/*.d.ts"];

/** Each of these would pull in all of zod, with its messages in fifty languages. */
const UNUSED_EXPORT = /^(default|module\.exports|__.*|z|core|locales)$/;

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "dist/libraries");
const fileOf = (library) => library.replace("@", "").replaceAll("/", "-");

/** An ES module has no `require`, and users' bundlers have to see that graphql is imported. */
const withoutRequire = {
  name: "without-require",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[\w:/.-]+$/ }, ({ path, kind }) => {
      if (!isBuiltin(path) && !/^(node:|graphql(\/|$))/.test(path)) return undefined;
      const withEnding = path.replace(/^graphql\/(.*?)(\.js)?$/, "graphql/$1.js");
      return kind === "require-call"
        ? { path, namespace: "required" }
        : { path: withEnding, external: true };
    });
    onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: path.startsWith("graphql")
        ? `export * from "${path}";`
        : `module.exports = process.getBuiltinModule("${path}");`,
    }));
  },
};

/** Each entry names its exports, which a CommonJS library would otherwise lose. */
const entries = {
  name: "entries",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^library:/ }, ({ path }) => ({
      path: path.slice(8),
      namespace: "library",
    }));
    onLoad({ filter: /./, namespace: "library" }, async ({ path }) => {
      const from = PARTS[path] ?? path;
      const names = Object.keys(await import(from)).filter((name) => !UNUSED_EXPORT.test(name));
      return { contents: `export { ${names} } from "${from}";`, resolveDir: join(root, "scripts") };
    });
  },
};

rmSync(folder, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: Object.fromEntries(LIBRARIES.map((name) => [fileOf(name), `library:${name}`])),
  outdir: folder,
  bundle: true,
  splitting: true,
  // Paths go into the output, which has to be the same wherever node_modules really is.
  preserveSymlinks: true,
  platform: "node",
  format: "esm",
  target: "node20.18",
  // Names stay, for profiles and stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
  plugins: [entries, withoutRequire],
});
writeFileSync(join(folder, "LICENSES"), licencesOf(metafile, root));

const zod = join(root, "node_modules/zod");
for (const file of globSync(ZOD_TYPES, { cwd: zod }))
  cpSync(join(zod, file), join(folder, "zod", file));
writeFileSync(join(folder, "zod.d.ts"), 'export * from "./zod/index.js";\n');

const ignore = ["dist/{assets,libraries}"];
for (const file of globSync("dist/**/*.{js,d.ts}", { cwd: root, absolute: true, ignore })) {
  const code = readFileSync(file, "utf8");
  const way = relative(dirname(file), folder).replaceAll("\\", "/");
  const pointed = code
    .replace(/^import \{ z \} from "zod";$/m, 'import * as z from "zod";')
    .replace(/(from |import\()"([^."][^"]*)"/g, (all, before, name) =>
      LIBRARIES.includes(name) ? `${before}"${way}/${fileOf(name)}.js"` : all,
    );
  if (pointed !== code) writeFileSync(file, pointed);
}
