import type { Supergraph } from "../../supergraph/supergraph.js";
import type { CountLookups } from "../count-lookups.js";
import { fingerprint } from "../fingerprint.js";
import type { Policy } from "../policy.js";
import type { PolicyContext } from "../policy-context.js";
import type { Cache, Store } from "../store/store.js";
import { checkNames } from "./check-names.js";
import type { EntityCacheConfig } from "./entity-cache-config.js";
import { EntityTags } from "./entity-tags.js";
import { invalidationRoute } from "./invalidation-route.js";
import { QueryOutlines } from "./query-outlines.js";
import { Remover } from "./remover.js";
import { sendMutation } from "./send-mutation.js";
import { ENTRY_FORMAT } from "./stored-entity.js";
import { SubgraphCache } from "./subgraph-cache.js";

interface CachedGraph {
  readonly tags: EntityTags;
  readonly caches: ReadonlyMap<string, SubgraphCache>;
}

/** Caches entities and root fields of the subgraphs that the config names, until they change. */
export function createEntityCache(
  config: EntityCacheConfig,
  context: PolicyContext,
  { store, count }: { store: Store; count: CountLookups | undefined },
): Policy & Pick<Cache, "sinceInvalidation"> {
  const cache = store.cache("entities", config.max_size);
  const outlines = new QueryOutlines();
  context.memory.addReserve(outlines.reserve);
  const byGraph = new WeakMap<Supergraph, CachedGraph>();
  // The first supergraph comes before the admin port opens.
  let newest: EntityTags;

  const subgraphs = Object.keys(config.subgraphs);
  const remover = new Remover(subgraphs, { cache, isShared: store.shared }, context.logger);
  context.admin?.add(invalidationRoute(remover, () => newest));

  return {
    onSupergraph(supergraph) {
      const tags = new EntityTags(supergraph);
      // A later supergraph may well drop something that the config still names.
      if (!newest) checkNames(config, tags, context);
      newest = tags;
      const id = `${ENTRY_FORMAT} ${fingerprint(supergraph.sdl)}`;
      const graph = { id, supergraph, tags, outlines, cache, count };
      const caches = Object.entries(config.subgraphs).map(
        ([name, settings]) => [name, new SubgraphCache(name, settings ?? {}, graph)] as const,
      );
      byGraph.set(supergraph, { tags, caches: new Map(caches) });
    },
    wrapFetch(exchange, next) {
      const { supergraph, operation } = exchange;
      const graph = byGraph.get(supergraph);
      // A mutation's result and a subscription's event tell of a change, so they are always fresh.
      if (!graph || operation?.kind === "subscription") return next;
      return (request) => {
        if (request.kind === "mutation") {
          return sendMutation(exchange, request, next, { tags: graph.tags, remover });
        }
        const isUsable = operation?.kind === "query" && !remover.isBehind;
        const subgraph = isUsable ? graph.caches.get(request.subgraph) : undefined;
        return subgraph ? subgraph.send(exchange, request, next) : next(request);
      };
    },
    sinceInvalidation: () => cache.sinceInvalidation(),
    close: () => remover.close(),
  };
}
