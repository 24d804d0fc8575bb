import { existsSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import { glob, isDynamicPattern } from "tinyglobby";
import { type LoadedConfig, loadConfig } from "../../common/config/load-config.js";
import { sourceFileOf } from "../../common/import-module.js";
import { InputError, type KeyPath, type Problem } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";
import { tsconfigWarnings } from "../../common/tsconfig.js";
import { type GatewayConfig, gatewayConfigSchema } from "../../gateway/config/gateway-config.js";
import { checkFit } from "../../gateway/lifecycle/local/check-fit.js";
import { checkSubgraphName } from "../../gateway/policies/check-subgraph-name.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import type { BuiltGraph } from "../built/gateway-main.js";
import { assetFiles } from "./asset-files.js";
import type { BuiltFile, BuiltFolder } from "./built-folder.js";
import { bundleServer } from "./bundle-server.js";
import { type ComposedGraph, composeForBuild } from "./compose-for-build.js";
import { LocalBuilds } from "./local-builds.js";

type Config = LoadedConfig<GatewayConfig>;

/** In PEM, or as a JWK with a private or a symmetric part. */
const SECRET_KEY = /PRIVATE KEY|"[dk]"\s*:/;

/** Builds the gateway of a `supergraph.yaml`, with the `gateway.yaml` beside it and its local subgraphs. */
export async function gatewayFolder(graphFile: string): Promise<BuiltFolder> {
  const graph = await composeForBuild(graphFile);
  const { folder, sdl } = graph;
  const supergraph = loadSupergraph(sdl, "supergraph.graphql");
  const file = relative(".", `${folder}/gateway.yaml`);
  const config = existsSync(file)
    ? await loadConfig(file, gatewayConfigSchema, { allowUnset: true })
    : undefined;
  for (const name of Object.keys(config?.value.subgraphs ?? {})) {
    checkSubgraphName(supergraph, name, config?.placeOf(["subgraphs", name]));
  }

  const locals = new LocalBuilds();
  try {
    if (config) await locals.open(config, graph.kitFolders);
    const unused = locals.schemas.flatMap(([name, schema]) =>
      checkFit(supergraph, name, schema, config?.placeOf(["subgraphs", name, "local"])),
    );
    const { files, warnings } = await build(graph, config, locals);
    return { files, warnings: [...graph.warnings, ...unused, ...warnings] };
  } finally {
    await locals.close();
  }
}

async function build(
  { folder, sdl, urlsFromVariables }: ComposedGraph,
  config: Config | undefined,
  locals: LocalBuilds,
): Promise<BuiltFolder> {
  const plugins = config ? pluginsOf(config) : [];
  const { modules, leftOut, ...needs } = locals.forBundle;
  const bundle = await bundleServer({
    ...needs,
    folder,
    main: "cli/built/gateway-main.js",
    argument: { urls: [...urlsFromVariables], locals: locals.forServer } satisfies BuiltGraph,
    modules: new Map([...plugins, ...modules]),
    // A built gateway has its supergraph, and needs no composer.
    leftOut: ["cli/composed-source.js", ...leftOut],
  });
  const ofLocals = await locals.finish(bundle.code);
  const data = config ? await dataFiles(config) : { files: [], warnings: [] };
  const files = new Map<string, BuiltFile>([
    ...ofLocals.files,
    ...data.files,
    ...assetFiles({ withConsole: true }),
    ...bundle.files,
    ["supergraph.graphql", sdl],
    ["gateway.yaml", config ? { copyOf: config.placeOf([]).file } : ""],
  ]);
  const aboutCode = plugins.length > 0 ? tsconfigWarnings(folder) : [];
  return {
    files,
    warnings: [...aboutCode, ...ofLocals.warnings, ...data.warnings, ...bundle.warnings],
  };
}

function pluginsOf({ value, resolvePath, placeOf }: Config): [string, string][] {
  return value.plugins.map(({ module }, index) => {
    const file = sourceFileOf(resolvePath(module));
    if (file) return [module, file];
    throw new InputError({
      message: `There is no "${module}".`,
      place: placeOf(["plugins", index]),
    });
  });
}

/** Manifests, certificates and public keys. An absolute path is the deployment's to provide. */
async function dataFiles(
  config: Config,
): Promise<{ files: [string, BuiltFile][]; warnings: Problem[] }> {
  const files: [string, BuiltFile][] = [];
  const warnings: Problem[] = [];
  for (const [key, pattern] of namedFiles(config.value, [])) {
    if (isAbsolute(pattern) || pattern.includes("${env.")) continue;
    const cwd = config.resolvePath(".");
    for (const path of isDynamicPattern(pattern) ? await glob(pattern, { cwd }) : [pattern]) {
      const file = config.resolvePath(path);
      const reason = await reasonToLeave(file, cwd, key);
      if (!reason) files.push([relative(cwd, file), { copyOf: file }]);
      else {
        const message = `"${path}" is not in the build, since ${reason}. Provide it where the gateway runs.`;
        warnings.push({ message, place: config.placeOf(key) });
      }
    }
  }
  return { files, warnings };
}

async function reasonToLeave(
  file: string,
  folder: string,
  key: KeyPath,
): Promise<string | undefined> {
  if (!existsSync(file)) return "there is no such file";
  if (relative(folder, file).startsWith("..")) return "it is outside the graph's folder";
  const isSecret = key.at(-2) !== "manifests" && SECRET_KEY.test(await readText(file));
  return isSecret ? "it holds a secret key" : undefined;
}

/** By the config's habit, a setting that names a file to read ends in `_file`. */
function namedFiles(value: unknown, key: KeyPath): [KeyPath, string][] {
  if (key[0] === "plugins") return [];
  if (typeof value === "object" && value !== null) {
    const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
    return entries.flatMap(([step, inner]) => namedFiles(inner, [...key, step]));
  }
  const isFile = String(key.at(-1)).endsWith("_file") || key.at(-2) === "manifests";
  return isFile && typeof value === "string" ? [[key, value]] : [];
}
