import { fillIn } from "../../common/config/expand-environment.js";
import { YamlFile } from "../../common/config/yaml-file.js";
import { InputError, type Problem } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";
import { composeSources } from "../../composition/compose-sources.js";
import { loadSupergraphConfig, readSubgraphs } from "../../composition/read-subgraphs.js";
import type { SupergraphConfig } from "../../composition/supergraph-config.js";
import { loadSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
import { findRemainingStubs } from "../../subgraph-kit/generator/stubs/find-remaining-stubs.js";
import { kitFolders } from "../kit-folders.js";
import { staleSchemas } from "../stale-schemas.js";

export interface ComposedGraph {
  readonly folder: string;
  readonly sdl: string;
  /** The routing URLs that name a variable, as they were written, by subgraph. */
  readonly urlsFromVariables: ReadonlyMap<string, string>;
  /** The folder of each kit subgraph, by its name. */
  readonly kitFolders: ReadonlyMap<string, string>;
  readonly warnings: readonly Problem[];
}

/** Composes a graph that is ready to ship, and keeps this machine's variables out of the result. */
export async function composeForBuild(file: string): Promise<ComposedGraph> {
  const config = await loadSupergraphConfig(file, { allowUnset: true });
  const written = new YamlFile(file, await readText(file)).toValue() as SupergraphConfig;
  const urlsFromVariables = new Map<string, string>();
  for (const [name, { routing_url }] of Object.entries(written.subgraphs)) {
    const subgraph = config.value.subgraphs[name];
    if (!subgraph) {
      const message = `The schema of "${name}" cannot be read without the variables that it names.`;
      throw new InputError({ message, place: config.placeOf(["subgraphs", name]) });
    }
    if (!routing_url || !config.isFromVariable(["subgraphs", name, "routing_url"])) continue;
    urlsFromVariables.set(name, routing_url);
    subgraph.routing_url = fillIn(routing_url, {}).text;
  }

  const stale = await staleSchemas(file);
  const refusals: Problem[] = stale.filter(({ code }) => code === "SCHEMA_OUT_OF_DATE");
  const folders = kitFolders(config);
  for (const folder of folders.values()) {
    refusals.push(
      ...(await findRemainingStubs(await loadSubgraphConfig(folder, { allowUnset: true }))),
    );
  }
  if (refusals.length > 0) throw new InputError(refusals);

  const { sources, faults } = await readSubgraphs(config);
  const { sdl, warnings } = composeSources(sources, {
    faults,
    place: config.placeOf(["subgraphs"]),
  });
  return {
    folder: config.resolvePath("."),
    sdl,
    urlsFromVariables,
    kitFolders: folders,
    warnings: [...stale, ...warnings],
  };
}
