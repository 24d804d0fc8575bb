import { resolve } from "node:path";
import { messageOf } from "../../common/message-of.js";
import { InputError, type Problem } from "../../common/problem.js";
import type { SingleFinder } from "../../composition/check/find-single-finders.js";
import type { LocalSubgraphs } from "../../composition/check/run-checks.js";
import type { Finding } from "../../composition/finding.js";
import { loadSupergraphConfig } from "../../composition/read-subgraphs.js";
import { loadSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
import { openSubgraph } from "../../subgraph-kit/config/open-subgraph.js";
import { isUpToDate } from "../../subgraph-kit/generator/changes.js";
import { layoutOf } from "../../subgraph-kit/generator/layout.js";
import { findRemainingStubs } from "../../subgraph-kit/generator/stubs/find-remaining-stubs.js";
import { asksForResolver } from "../../subgraph-kit/generator/types/asks-for-resolver.js";
import type { FieldTest } from "../../subgraph-kit/schema/entity.js";
import { needsFinder } from "../../subgraph-kit/schema/needs-finder.js";
import type { Subgraph } from "../../subgraph-kit/schema/subgraph.js";
import { kitFolders } from "../kit-folders.js";

/** Reads the local subgraphs of a `supergraph.yaml`, for what their published SDL does not say. */
export async function inspectLocalSubgraphs(configFile: string): Promise<LocalSubgraphs> {
  const graph = await loadSupergraphConfig(configFile, { allowUnset: true });
  const singleFinders: SingleFinder[] = [];
  const warnings: Finding[] = [];
  for (const [name, folder] of kitFolders(graph)) {
    const warn = (code: string, message: string, place: Finding["place"]): void => {
      const text = `[${name}] ${message}`;
      warnings.push({ severity: "warning", code, message: text, subgraph: name, place });
    };
    try {
      const config = await loadSubgraphConfig(folder, { allowUnset: true });
      if (config.value.models_only) continue;
      for (const { message, place } of await findRemainingStubs(config)) {
        warn("STUB_NOT_WRITTEN", message, place);
      }
      const { subgraph, close } = await openSubgraph(config, "generate");
      await close();
      singleFinders.push(...singlyFound(subgraph).map((type) => ({ subgraph: name, type })));

      const checked = graph.resolvePath(graph.value.subgraphs[name]?.schema.file ?? "");
      const isPublished = resolve(checked) === layoutOf(config).published;
      if (isPublished && !(await isUpToDate(checked, subgraph.publishedSdl))) {
        const message = 'This file lacks the latest edits of its schema. Run "sennit generate".';
        warn("SCHEMA_OUT_OF_DATE", message, graph.placeOf(["subgraphs", name, "schema", "file"]));
      }
    } catch (error) {
      // A subgraph may need what CI lacks, such as its database.
      const problems: readonly Problem[] =
        error instanceof InputError ? error.problems : [{ message: messageOf(error) }];
      for (const { message, place } of problems) {
        warn(
          "SUBGRAPH_NOT_LOADED",
          `Only its published SDL was read, which may be out of date. ${message}`,
          place,
        );
      }
    }
  }
  return { singleFinders, warnings };
}

/** The entities that are looked up one key at a time. */
function singlyFound(subgraph: Subgraph): string[] {
  const hasResolver: FieldTest = (type, field) => asksForResolver(subgraph, type, field);
  return [...subgraph.entities.values()]
    .filter(
      ({ multi, keys }) => !multi && keys.some((key) => needsFinder(subgraph, key, hasResolver)),
    )
    .map(({ type }) => type.name);
}
