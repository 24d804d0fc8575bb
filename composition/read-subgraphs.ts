import { relative } from "node:path";
import { type LoadedConfig, type LoadOptions, loadConfig } from "../common/config/load-config.js";
import { messageOf } from "../common/message-of.js";
import { InputError } from "../common/problem.js";
import { readText } from "../common/read-text.js";
import { fetchSdl } from "./fetch-sdl.js";
import { type Finding, findingOfProblem } from "./finding.js";
import type { SubgraphSource } from "./subgraph-source.js";
import { type SupergraphConfig, supergraphConfigSchema } from "./supergraph-config.js";

export type Config = LoadedConfig<SupergraphConfig>;

export function loadSupergraphConfig(
  file = "supergraph.yaml",
  options?: LoadOptions,
): Promise<Config> {
  return loadConfig(file, supergraphConfigSchema, options);
}

/** Reads every subgraph's schema. One that cannot be read is a fault, and the others go on. */
export async function readSubgraphs(
  config: Config,
): Promise<{ sources: SubgraphSource[]; faults: Finding[] }> {
  const names = Object.keys(config.value.subgraphs);
  const results = await Promise.allSettled(names.map((name) => readSubgraph(config, name)));
  const sources: SubgraphSource[] = [];
  const faults: Finding[] = [];
  for (const result of results) {
    if (result.status === "fulfilled") sources.push(result.value);
    else if (result.reason instanceof InputError) {
      faults.push(...result.reason.problems.map(findingOfProblem));
    } else throw result.reason;
  }
  return { sources, faults };
}

/** Reads one subgraph's schema, from its file, from the config or from its running server. */
export async function readSubgraph(config: Config, name: string): Promise<SubgraphSource> {
  const { routing_url, schema = {} } = config.value.subgraphs[name] ?? {};
  const placeOf = (...path: string[]) => config.placeOf(["subgraphs", name, ...path]);
  const fault = (message: string, place = placeOf()): InputError => {
    const problem = { message: `[${name}] ${message}`, place, subgraph: name };
    return new InputError(problem);
  };

  if (schema.graphref !== undefined) {
    throw fault(
      'Sennit does not connect to Apollo GraphOS, so it cannot read a "graphref". Save the schema ' +
        'with "rover subgraph fetch" and name it in "file", or use "subgraph_url".',
      placeOf("schema", "graphref"),
    );
  }
  const url = routing_url ?? schema.subgraph_url;
  if (url === undefined) throw fault('"routing_url" is missing: it says where the subgraph runs.');

  if (schema.subgraph_url !== undefined) {
    // The rest of a URL may hold a secret.
    const { origin: server, pathname } = new URL(schema.subgraph_url);
    const origin = server + pathname;
    const sdl = await fetchSdl(schema.subgraph_url, schema.introspection_headers ?? {}).catch(
      (error: unknown) => {
        const message = `Cannot get the schema from ${origin}. ${messageOf(error)}`;
        throw fault(message, placeOf("schema", "subgraph_url"));
      },
    );
    return { name, url, sdl, origin };
  }
  if (schema.file !== undefined) {
    const origin = relative(".", config.resolvePath(schema.file)) || ".";
    const sdl = await readText(origin).catch(({ problems: [problem] }: InputError) => {
      if (problem?.place?.line !== undefined) throw fault(problem.message, problem.place);
      throw fault(`Cannot read ${origin}. ${problem?.message}`, placeOf("schema", "file"));
    });
    return { name, url, sdl, origin };
  }
  return { name, url, sdl: schema.sdl ?? "", inlineAt: placeOf("schema", "sdl") };
}
