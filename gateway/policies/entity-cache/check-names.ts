import { didYouMean } from "../../../common/did-you-mean.js";
import { InputError, type KeyPath } from "../../../common/problem.js";
import { checkSubgraphName } from "../check-subgraph-name.js";
import type { PolicyContext } from "../policy-context.js";
import type { EntityCacheConfig } from "./entity-cache-config.js";
import type { EntityTags } from "./entity-tags.js";

/** Throws an `InputError` for a subgraph, a type or a root field that the supergraph lacks. */
export function checkNames(
  config: EntityCacheConfig,
  { supergraph, keys, queryType }: EntityTags,
  { placeOf }: PolicyContext,
): void {
  const check = (given: unknown, known: string[], lack: string, path: KeyPath): void => {
    const name = Object.keys(given ?? {}).find((each) => !known.includes(each));
    if (name === undefined) return;
    const message = `${lack} "${name}".${didYouMean(name, known)}`;
    throw new InputError({ message, place: placeOf([...path, name]) });
  };
  const rootFields = [...(supergraph.types.get(queryType)?.fields.values() ?? [])];
  for (const [name, settings] of Object.entries(config.subgraphs)) {
    const path = ["entity_cache", "subgraphs", name];
    checkSubgraphName(supergraph, name, placeOf(path));
    check(settings?.types, keys.types, "The supergraph has no entity type", [...path, "types"]);
    const own = rootFields
      .filter(({ sources }) => sources.some(({ subgraph }) => subgraph.name === name))
      .map((field) => field.name);
    const lack = `The subgraph "${name}" has no root field`;
    check(settings?.root_fields, own, lack, [...path, "root_fields"]);
  }
}
