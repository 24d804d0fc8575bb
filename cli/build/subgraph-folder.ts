import { relative } from "node:path";
import { createLogger } from "../../common/logger.js";
import { InputError, type Problem } from "../../common/problem.js";
import { tsconfigWarnings } from "../../common/tsconfig.js";
import { pluginFile } from "../../subgraph-kit/config/load-plugins.js";
import {
  type LoadedSubgraphConfig,
  loadSubgraphConfig,
} from "../../subgraph-kit/config/load-subgraph-config.js";
import { userModuleFile } from "../../subgraph-kit/config/load-user-module.js";
import { type OpenSubgraph, openWithSources } from "../../subgraph-kit/config/open-subgraph.js";
import { readSchemaSources } from "../../subgraph-kit/config/read-schema-sources.js";
import { isUpToDate } from "../../subgraph-kit/generator/changes.js";
import { reviewCode } from "../../subgraph-kit/generator/generate.js";
import { layoutOf } from "../../subgraph-kit/generator/layout.js";
import { findRemainingStubs } from "../../subgraph-kit/generator/stubs/find-remaining-stubs.js";
import { hasResolversModule } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { linkedByHeader } from "../../subgraph-kit/schema/apollo-subgraph.js";
import { stitchingModules } from "../../subgraph-kit/sources/load-sources.js";
import type { BuiltSchema } from "../built/subgraph-main.js";
import { assetFiles } from "./asset-files.js";
import type { BuiltFile, BuiltFolder } from "./built-folder.js";
import { bundleServer } from "./bundle-server.js";
import { dataFiles, includedFiles } from "./subgraph-files.js";
import { subgraphNeeds } from "./subgraph-needs.js";
import { ASKS_WHERE_IT_IS, type UsersCode } from "./users-code-plugin.js";

interface Inspected {
  readonly opened: OpenSubgraph;
  readonly askedFor: string[];
}

/** Builds the subgraph of a `subgraph.yaml`. Its resolvers are compiled, but do not run. */
export async function subgraphFolder(configFile: string): Promise<BuiltFolder> {
  const config = await loadSubgraphConfig(configFile, { allowUnset: true });
  if (config.value.models_only) {
    const message = "This generates types alone, so there is no server to build.";
    throw new InputError({ message, place: config.placeOf(["models_only"]) });
  }
  const inspected = await inspect(config);
  try {
    return await build(configFile, config, inspected);
  } finally {
    await inspected.opened.close();
  }
}

async function build(
  configFile: string,
  config: LoadedSubgraphConfig,
  { opened, askedFor }: Inspected,
): Promise<BuiltFolder> {
  const folder = config.resolvePath(".");
  const modules = modulesOf(opened);
  const schema: BuiltSchema = {
    files: opened.sources.map(({ name, body }) => ({ name: relative(folder, name), body })),
    links: [...linkedByHeader],
  };

  const main = "cli/built/subgraph-main.js";
  const bundle = await bundleServer({
    folder,
    main,
    argument: schema,
    modules,
    ...subgraphNeeds(opened),
  });
  const stubs = await findRemainingStubs(config, [...bundle.code.keys()]);
  const { faults, stubs: unwritten } = await reviewCode(opened);
  const refusals = [...stubs, ...faults, ...unwritten.filter(isDirective).map(notWritten)];
  if (refusals.length > 0) throw new InputError(refusals);

  const mayHaveGraphiql =
    config.value.server.graphiql || config.isFromVariable(["server", "graphiql"]);
  const files = new Map<string, BuiltFile>([
    ...(await dataFiles(config, askedFor)),
    ...(await includedFiles(config)),
    ...(mayHaveGraphiql ? assetFiles({ withConsole: false }) : []),
    ...bundle.files,
    ["subgraph.yaml", { copyOf: configFile }],
  ]);
  const warnings = [
    ...tsconfigWarnings(folder),
    ...(await staleSchema(opened)),
    ...unwritten.map(notWritten),
    ...(config.value.build.include.length === 0 ? readersOfFiles(bundle.code) : []),
    ...bundle.warnings,
  ];
  return { files, warnings };
}

/** Checks the schema as `sennit generate` does, and notes the paths that plugins and sources use. */
async function inspect(config: LoadedSubgraphConfig): Promise<Inspected> {
  const paths = new Set<string>();
  const resolvePath = (path: string): string => {
    paths.add(path);
    return config.resolvePath(path);
  };
  const host = {
    command: "generate",
    logger: createLogger(config.value.server.log.level),
  } as const;
  const opened = await openWithSources(
    { ...config, resolvePath },
    await readSchemaSources(config),
    host,
  );
  return { opened, askedFor: [...paths] };
}

function modulesOf(opened: OpenSubgraph): Map<string, string> {
  const { config } = opened;
  const { resolvers, lifecycle, sources, plugins } = config.value;
  const modules = new Map(plugins.map(({ module }) => [module, pluginFile(module, config)]));
  const add = (path: string | undefined, ...key: string[]): void => {
    if (path !== undefined) modules.set(path, userModuleFile(config, path, key));
  };
  if (hasResolversModule(opened)) add(resolvers, "resolvers");
  add(lifecycle, "lifecycle");
  add(sources.sql?.hooks, "sources", "sql", "hooks");
  for (const [path, file] of stitchingModules(config)) modules.set(path, file);
  return modules;
}

function isDirective(label: string): boolean {
  return label.startsWith("@");
}

function notWritten(label: string): Problem {
  return { message: `"${label}" is not written. Run "sennit generate" for its stub.` };
}

async function staleSchema({ config, subgraph }: OpenSubgraph): Promise<Problem[]> {
  const { published } = layoutOf(config);
  if (await isUpToDate(published, subgraph.publishedSdl)) return [];
  const message = 'This is out of date, so the schema may lack resolvers. Run "sennit generate".';
  return [{ message, place: { file: relative(".", published) } }];
}

function readersOfFiles(code: UsersCode): Problem[] {
  const message =
    'This may read files beside it, which the build lacks. Name them in "build.include".';
  return [...code]
    .filter(([, { text }]) => ASKS_WHERE_IT_IS.test(text))
    .map(([file]) => ({ message, place: { file: relative(".", file) } }));
}
