import { createRequire } from "node:module";
import { importLatest, sourceFileOf } from "../../common/import-module.js";
import { messageOf } from "../../common/message-of.js";
import { InputError } from "../../common/problem.js";
import { aliasedPaths } from "../../common/tsconfig.js";
import type { Plugin, PluginSubgraph } from "../schema/plugin.js";
import type { LoadedSubgraphConfig } from "./load-subgraph-config.js";
import type { SubgraphConfig } from "./subgraph-config.js";

/** A plugin that `subgraph.yaml` names. */
export interface ConfiguredPlugin extends Plugin {
  /** Changes `config` in place, once the schema is complete. It runs for `sennit serve` too. */
  mutateConfig?(config: SubgraphConfig, subgraph: PluginSubgraph): void | Promise<void>;
  /** A health check for `/ready`, which fails if this rejects or gives `false`. */
  ready?(): unknown;
}

/** The plugins that the config names, in its order. */
export async function loadPlugins(config: LoadedSubgraphConfig): Promise<ConfiguredPlugin[]> {
  const plugins: ConfiguredPlugin[] = [];
  for (const [index, { module, options }] of config.value.plugins.entries()) {
    try {
      plugins.push(await loadPlugin(pluginFile(module, config), config.resolvePath("."), options));
    } catch (error) {
      if (error instanceof InputError) throw error;
      const message = `The plugin "${module}" cannot be loaded: ${messageOf(error)}`;
      throw new InputError({ message, place: config.placeOf(["plugins", index]) });
    }
  }
  return plugins;
}

/** The file of a plugin that is named by a path, by a tsconfig's alias or as a package. */
export function pluginFile(module: string, { resolvePath }: LoadedSubgraphConfig): string {
  const file =
    sourceFileOf(resolvePath(module)) ??
    aliasedPaths(module, resolvePath(".")).map(sourceFileOf).find(Boolean);
  if (file) return file;
  try {
    return createRequire(resolvePath("subgraph.yaml")).resolve(module);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    throw new Error("There is no such file or package.");
  }
}

async function loadPlugin(
  file: string,
  folder: string,
  options: unknown,
): Promise<ConfiguredPlugin> {
  const { default: exported } = await importLatest(file, folder);
  const plugin = typeof exported === "function" ? await exported(options) : exported;
  if (typeof plugin?.name === "string") return plugin;
  throw new Error('Its default export must be an object with a "name", or a function giving one.');
}
