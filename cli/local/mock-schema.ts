import { relative } from "node:path";
import { type GraphQLSchema, Source } from "graphql";
import { importLatest, sourceFileOf } from "../../common/import-module.js";
import { InputError } from "../../common/problem.js";
import { withOrigin } from "../../common/with-origin.js";
import type { Config } from "../../composition/read-subgraphs.js";
import type { SubgraphSource } from "../../composition/subgraph-source.js";
import { mockSubgraph } from "../../subgraph-kit/mock/mock-subgraph.js";
import type { Mocks } from "../../subgraph-kit/mock/mocks.js";

/** `mocks/NAME.ts` beside `supergraph.yaml`, if there is one. */
export function mocksFile(graph: Config, name: string): string | undefined {
  return sourceFileOf(graph.resolvePath(`mocks/${name}`));
}

/** A subgraph of the graph, mocked. `given` wins over its file of mocks, field by field. */
export async function mockSchema(
  graph: Config,
  { name, sdl, origin = name }: SubgraphSource,
  given: Mocks = {},
): Promise<GraphQLSchema> {
  const file = mocksFile(graph, name);
  const mocks = { ...(file ? await loadMocks(file, graph) : {}) };
  for (const [type, mock] of Object.entries(given)) {
    mocks[type] = typeof mock === "object" && mock ? { ...mocks[type], ...mock } : mock;
  }
  const isFromFile = file !== undefined && Object.keys(given).length === 0;
  const place = isFromFile ? { file: relative(".", file) } : undefined;
  return mockSubgraph(new Source(sdl, origin), mocks, place);
}

async function loadMocks(file: string, graph: Config): Promise<Mocks> {
  const place = { file: relative(".", file) };
  const { mocks } = await importLatest(file, graph.resolvePath(".")).catch((error: unknown) => {
    throw new InputError({ message: `It cannot be loaded: ${withOrigin(error)}`, place });
  });
  if (typeof mocks === "object" && mocks !== null) return mocks as Mocks;
  throw new InputError({ message: 'It must have an export called "mocks".', place });
}
