import type { Plugin } from "esbuild";
import { OWN_CODE, ownModule } from "./own-code.js";

/** Modules whose work a build has done already, and those that take their place in one. */
const REPLACED = {
  "common/import-module.js": "cli/built/bundled-modules.js",
  "subgraph-kit/schema/apollo-subgraph.js": "cli/built/recorded-links.js",
  "cli/local/open-local-subgraph.js": "cli/built/built-locals.js",
  "server/asset-folder.js": "cli/built/asset-folder.js",
};

const SHARED = /^(graphql|sennit)(\/|$)/;
const RESOLVING = Symbol("resolving");

/**
 * Fits Sennit's own code to a bundle.
 * @param leftOut Modules that are imported on demand, for features that this build does not have.
 */
export function sennitPlugin(leftOut: readonly string[]): Plugin {
  const contents = new Map([
    ...Object.entries(REPLACED).map(([path, other]) => moduleWith(path, reexport(other))),
    ...leftOut.map((path) => moduleWith(path, refusal(path))),
  ]);
  return {
    name: "sennit",
    setup(build) {
      // graphql refuses a schema from a second copy of itself, and the kit's classes would differ.
      build.onResolve({ filter: SHARED }, ({ path, kind, pluginData }) =>
        pluginData === RESOLVING
          ? undefined
          : build.resolve(path, { kind, resolveDir: OWN_CODE, pluginData: RESOLVING }),
      );
      build.onLoad({ filter: /\.js$/ }, ({ path }) =>
        contents.has(path) ? { contents: contents.get(path) } : undefined,
      );
    },
  };
}

function moduleWith(path: string, code: string): [file: string, code: string] {
  return [ownModule(path), code];
}

function reexport(path: string): string {
  return `export * from ${JSON.stringify(ownModule(path))};`;
}

function refusal(path: string): string {
  const message = `This build was made without Sennit's ${path}, which its config did not need. Build again.`;
  return `import { InputError } from ${JSON.stringify(ownModule("common/problem.js"))};
    throw new InputError(${JSON.stringify({ message })});`;
}
