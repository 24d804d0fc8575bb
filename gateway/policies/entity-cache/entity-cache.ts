import { didYouMean } from "../../../common/did-you-mean.js";
import { InputError } from "../../../common/problem.js";
import { everyWorker } from "../../lifecycle/workers/every-worker.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import { checkSubgraphName } from "../check-subgraph-name.js";
import type { CountLookups } from "../count-lookups.js";
import { fingerprint } from "../fingerprint.js";
import type { Policy } from "../policy.js";
import type { PolicyContext } from "../policy-context.js";
import type { Cache, Store } from "../store/store.js";
import type { EntityCacheConfig } from "./entity-cache-config.js";
import { EntityTags } from "./entity-tags.js";
import { invalidationRoute } from "./invalidation-route.js";
import { ENTRY_FORMAT } from "./stored-entity.js";
import { SubgraphCache } from "./subgraph-cache.js";

/** Caches the items of `_entities` lists one by one, for the subgraphs that the config names. */
export function createEntityCache(
  config: EntityCacheConfig,
  context: PolicyContext,
  { store, count }: { store: Store; count: CountLookups | undefined },
): Policy {
  const cache = store.cache("entities", config.max_size);
  const byGraph = new WeakMap<Supergraph, Map<string, SubgraphCache>>();
  // The first supergraph comes before the admin port opens.
  let newest: EntityTags;

  const subgraphs = Object.keys(config.subgraphs);
  const remove = remover(cache, store);
  context.admin?.add(invalidationRoute({ subgraphs, tags: () => newest, remove }));

  return {
    onSupergraph(supergraph) {
      const tags = new EntityTags(supergraph);
      // A later supergraph may well drop something that the config still names.
      if (!newest) checkNames(config, supergraph, tags, context);
      newest = tags;
      const graph = { id: `${ENTRY_FORMAT} ${fingerprint(supergraph.sdl)}`, tags, cache, count };
      const caches = Object.entries(config.subgraphs).map(
        ([name, settings]) => [name, new SubgraphCache(name, settings ?? {}, graph)] as const,
      );
      byGraph.set(supergraph, new Map(caches));
    },
    wrapFetch(exchange, next) {
      const { supergraph, operation } = exchange;
      // A mutation's result and a subscription's event tell of a change, so they are always fresh.
      if (operation?.kind !== "query") return next;
      const caches = byGraph.get(supergraph);
      return (request) => {
        const subgraph = request.batches.length > 0 ? caches?.get(request.subgraph) : undefined;
        return subgraph ? subgraph.send(exchange, request, next) : next(request);
      };
    },
  };
}

function remover(cache: Cache, store: Store): (tags: string[]) => Promise<number> {
  const removeHere = (tags: string[]): Promise<number> => cache.invalidate(tags);
  if (store.shared) return removeHere;
  const removeEverywhere = everyWorker("entity_cache", removeHere);
  return async (tags) => (await removeEverywhere(tags)).reduce((sum, count) => sum + count, 0);
}

function checkNames(
  config: EntityCacheConfig,
  supergraph: Supergraph,
  { types }: EntityTags,
  { placeOf }: PolicyContext,
): void {
  for (const [name, settings] of Object.entries(config.subgraphs)) {
    const path = ["entity_cache", "subgraphs", name];
    checkSubgraphName(supergraph, name, placeOf(path));
    for (const type of Object.keys(settings?.types ?? {})) {
      if (types.includes(type)) continue;
      const message = `The supergraph has no entity type "${type}".${didYouMean(type, types)}`;
      throw new InputError({ message, place: placeOf([...path, "types", type]) });
    }
  }
}
