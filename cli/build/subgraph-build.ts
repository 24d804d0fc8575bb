import { relative } from "node:path";
import { createLogger } from "../../common/logger.js";
import { InputError, type Problem } from "../../common/problem.js";
import { tsconfigWarnings } from "../../common/tsconfig.js";
import { pluginFile } from "../../subgraph-kit/config/load-plugins.js";
import type { LoadedSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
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
import type { BuiltSchema } from "../built/open-built.js";
import type { BuiltFile, BuiltFolder } from "./built-folder.js";
import { dataFiles, includedFiles } from "./subgraph-files.js";
import { ASKS_WHERE_IT_IS, type UsersCode } from "./users-code-plugin.js";

/** One subgraph's share of a build: its own, or a gateway's. Its resolvers do not run. */
export class SubgraphBuild {
  /** The file of each module that the config names, by what the config calls it. */
  readonly modules: ReadonlyMap<string, string>;
  readonly schema: BuiltSchema;

  private constructor(
    private readonly config: LoadedSubgraphConfig,
    readonly opened: OpenSubgraph,
    private readonly askedFor: readonly string[],
  ) {
    this.modules = modulesOf(opened);
    this.schema = {
      files: opened.sources.map(({ name, body }) => ({ name: relative(this.folder, name), body })),
      links: [...linkedByHeader],
    };
  }

  /** Checks the schema as `sennit generate` does, and notes the paths that plugins and sources use. */
  static async open(config: LoadedSubgraphConfig): Promise<SubgraphBuild> {
    if (config.value.models_only) {
      const message = "This generates types alone, so there is no server to build.";
      throw new InputError({ message, place: config.placeOf(["models_only"]) });
    }
    const paths = new Set<string>();
    const resolvePath = (path: string): string => {
      paths.add(path);
      return config.resolvePath(path);
    };
    const opened = await openWithSources(
      { ...config, resolvePath },
      await readSchemaSources(config),
      { command: "generate", logger: createLogger(config.value.server.log.level) },
    );
    try {
      return new SubgraphBuild(config, opened, [...paths]);
    } catch (error) {
      await opened.close();
      throw error;
    }
  }

  get folder(): string {
    return this.config.resolvePath(".");
  }

  /** Judges the code that was bundled for it, and gives the files that go beside that. */
  async finish(code: UsersCode): Promise<BuiltFolder> {
    const { config, opened } = this;
    const stubs = await findRemainingStubs(config, [...code.keys()]);
    const { faults, stubs: unwritten } = await reviewCode(opened);
    const refusals = [...stubs, ...faults, ...unwritten.filter(isDirective).map(notWritten)];
    if (refusals.length > 0) throw new InputError(refusals);

    const files = new Map<string, BuiltFile>([
      ...(await dataFiles(config, this.askedFor)),
      ...(await includedFiles(config)),
      ["subgraph.yaml", { copyOf: config.placeOf([]).file }],
    ]);
    const warnings = [
      ...tsconfigWarnings(this.folder),
      ...(await staleSchema(opened)),
      ...unwritten.map(notWritten),
      ...(config.value.build.include.length === 0 ? readersOfFiles(code) : []),
    ];
    return { files, warnings };
  }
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
