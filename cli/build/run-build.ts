import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { formatProblem, InputError } from "../../common/problem.js";
import { subgraphConfigFile } from "../../subgraph-kit/config/load-subgraph-config.js";
import { type BuiltFolder, SERVER } from "./built-folder.js";
import { refuseUsersFiles, writeFolder } from "./write-folder.js";

/** Builds the subgraph at `location`, or else the gateway of the graph there. */
export async function runBuild(location: string, given: string | undefined): Promise<void> {
  const config = configAt(location);
  const output = given ?? join(dirname(config), "dist");
  await refuseUsersFiles(output);
  const { files, warnings } = await build(config);
  await writeFolder(output, files);

  for (const warning of warnings) console.error(formatProblem(warning));
  console.log(`Built ${output}. Run it with: node ${join(output, SERVER)}`);
}

function configAt(location: string): string {
  const candidates = [subgraphConfigFile(location), join(location, "supergraph.yaml")];
  const file = candidates.find((candidate) => existsSync(candidate));
  if (file) return file;
  const message =
    "There is no subgraph.yaml or supergraph.yaml here, so there is nothing to build.";
  throw new InputError({ message, place: { file: location } });
}

async function build(config: string): Promise<BuiltFolder> {
  return basename(config).startsWith("supergraph")
    ? (await import("./gateway-folder.js")).gatewayFolder(config)
    : (await import("./subgraph-folder.js")).subgraphFolder(config);
}
