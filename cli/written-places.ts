import { resolve } from "node:path";
import { type ASTNode, type DocumentNode, parse, print, type Source, visit } from "graphql";
import { placeOfNode } from "../common/graphql-problem.js";
import type { Place } from "../common/problem.js";
import type { Finding } from "../composition/finding.js";
import { loadSupergraphConfig } from "../composition/read-subgraphs.js";
import { loadSubgraphConfig } from "../subgraph-kit/config/load-subgraph-config.js";
import { readSchemaSources } from "../subgraph-kit/config/read-schema-sources.js";
import { layoutOf } from "../subgraph-kit/generator/layout.js";
import { stripKitDirectives } from "../subgraph-kit/schema/kit-directives.js";
import { kitFolders } from "./kit-folders.js";

const WITHOUT_MEMBERS = { fields: [], values: [] };

/** From a place in a published SDL to the place that it was generated from. */
type Trace = (place: Place) => Place | undefined;

/**
 * Moves findings from local subgraphs' published SDL to the files that their users edit. What a
 * plugin added, or what has been edited since it was published, stays where it was found.
 */
export async function atWrittenPlaces(
  findings: readonly Finding[],
  configFile: string,
): Promise<readonly Finding[]> {
  if (!findings.some(({ subgraph }) => subgraph)) return findings;
  const folders = await loadSupergraphConfig(configFile).then(kitFolders, () => []);
  const traces = new Map<string | undefined, Trace | undefined>();
  for (const [name, folder] of folders) {
    // A subgraph that cannot be read now has no better places to offer.
    traces.set(name, await traceOf(folder).catch(() => undefined));
  }
  const move = <Located extends Pick<Finding, "subgraph" | "place">>(located: Located): Located => {
    const place = located.place && traces.get(located.subgraph)?.(located.place);
    return place ? { ...located, place } : located;
  };
  return findings.map((finding) => ({
    ...move(finding),
    ...(finding.related && { related: finding.related.map(move) }),
  }));
}

async function traceOf(folder: string): Promise<Trace> {
  const config = await loadSubgraphConfig(folder, { allowUnset: true });
  const sources = await readSchemaSources(config);
  const { published } = layoutOf(config);
  let moves: Map<string, ASTNode | undefined> | undefined;

  return ({ file, text, line, column }) => {
    if (resolve(file) !== published) return undefined;
    // A finding about the subgraph as a whole.
    if (text === undefined) return sources[0] && { file: sources[0].name, line: 1 };
    moves ??= matchNodes(text, sources, config.value.generation_only_directives);
    return placeOfNode(moves.get(`${line}:${column}`));
  };
}

/** The written node for each `line:column` at which a node of the published SDL starts. */
function matchNodes(
  publishedSdl: string,
  sources: readonly Source[],
  hiddenDirectives: readonly string[],
): Map<string, ASTNode | undefined> {
  try {
    const written = new Map(
      sources.flatMap((source) => namedNodes(stripKitDirectives(parse(source), hiddenDirectives))),
    );
    return new Map(
      namedNodes(parse(publishedSdl)).map(([identity, { loc }]) => [
        `${loc?.startToken.line}:${loc?.startToken.column}`,
        written.get(identity),
      ]),
    );
  } catch {
    return new Map();
  }
}

/** Each node that has a name, and that name, with a text that is equal in both forms of a schema. */
function namedNodes(document: DocumentNode): [identity: string, node: ASTNode][] {
  const nodes: [string, ASTNode][] = [];
  const above: string[] = [];
  visit(document, {
    enter(node) {
      if (!("name" in node) || !node.name) return;
      const identity = `${above.join(".")} ${print({ ...node, ...WITHOUT_MEMBERS })}`;
      nodes.push([identity, node], [`${identity} name`, node.name]);
      above.push(node.name.value);
    },
    leave(node) {
      if ("name" in node && node.name) above.pop();
    },
  });
  return nodes;
}
