import { loadSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
import { assetFiles } from "./asset-files.js";
import type { BuiltFolder } from "./built-folder.js";
import { bundleServer } from "./bundle-server.js";
import { SubgraphBuild } from "./subgraph-build.js";
import { subgraphNeeds } from "./subgraph-needs.js";

/** Builds the subgraph of a `subgraph.yaml`. */
export async function subgraphFolder(configFile: string): Promise<BuiltFolder> {
  const config = await loadSubgraphConfig(configFile, { allowUnset: true });
  const subgraph = await SubgraphBuild.open(config);
  try {
    const bundle = await bundleServer({
      folder: subgraph.folder,
      main: "cli/built/subgraph-main.js",
      argument: subgraph.schema,
      modules: subgraph.modules,
      ...subgraphNeeds(subgraph.opened),
    });
    const own = await subgraph.finish(bundle.code);
    const mayHaveGraphiql =
      config.value.server.graphiql || config.isFromVariable(["server", "graphiql"]);
    const assets = mayHaveGraphiql ? assetFiles({ withConsole: false }) : [];
    return {
      files: new Map([...own.files, ...assets, ...bundle.files]),
      warnings: [...own.warnings, ...bundle.warnings],
    };
  } finally {
    await subgraph.opened.close();
  }
}
