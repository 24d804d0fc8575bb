import { parsedSize } from "../../../server/memory/json-size.js";
import { type Memory, withSubaccount } from "../../../server/memory/memory-account.js";
import type { SubgraphResponse } from "../../executor/send-fetch.js";
import { isAuthorized } from "../../upstream/headers/is-authorized.js";
import type { SendUpstream, UpstreamRequest } from "../../upstream/upstream-request.js";
import type { Exchange } from "../policy.js";
import type { CacheEntry } from "../store/store.js";
import { headersWithStored, termsOf } from "./caching-headers.js";
import type { CachedSubgraph } from "./entity-cache-config.js";
import { EntityRequest } from "./entity-request.js";
import { bodyFromCache, EntityResponse } from "./entity-response.js";
import type { GraphCache } from "./graph-cache.js";
import { keepingTime } from "./keeping-time.js";
import { RootCache } from "./root-cache.js";
import { decodeEntity, encodeEntity, PARSED_COPIES, TEXT_COPIES } from "./stored-entity.js";

/** Answers one subgraph's requests from the cache, and fetches the rest. */
export class SubgraphCache {
  private readonly types: Map<string, { ttl?: number } | null> | undefined;
  private readonly roots: RootCache;

  constructor(
    private readonly name: string,
    private readonly config: CachedSubgraph,
    private readonly graph: GraphCache,
  ) {
    this.types = config.types && new Map(Object.entries(config.types));
    this.roots = new RootCache(name, config, graph);
  }

  send(
    exchange: Exchange,
    request: UpstreamRequest,
    next: SendUpstream,
  ): Promise<SubgraphResponse> {
    const isRoot = request.batches.length === 0;
    if (isRoot && !this.roots.isOn) return next(request);
    return withSubaccount(exchange.request.memory, (memory) =>
      isRoot
        ? this.roots.answer(exchange, request, next, memory)
        : this.answer(exchange, request, next, memory),
    );
  }

  private async answer(
    exchange: Exchange,
    request: UpstreamRequest,
    next: SendUpstream,
    memory: Memory,
  ): Promise<SubgraphResponse> {
    memory.take(PARSED_COPIES * parsedSize(request.body));
    const wanted = new EntityRequest(
      request,
      this.graph.id,
      (type) => this.types?.has(type) ?? true,
    );
    const entities = wanted.batches.flatMap((batch) => batch.entities);
    const cacheable = entities.filter(({ cacheKey }) => cacheKey !== undefined);
    if (cacheable.length === 0) return next(request);

    const { cache } = this.graph;
    const keys = cacheable.flatMap((each) => each.cacheKey ?? []);
    const [values, readAt] = await Promise.all([cache.getMany(keys), cache.now()]);
    memory.take(TEXT_COPIES * values.reduce((size, value) => size + (value?.length ?? 0), 0));
    for (const [index, entity] of cacheable.entries()) entity.stored = decodeEntity(values[index]);
    const stored = cacheable.flatMap((entity) => entity.stored ?? []);
    const hits = stored.length;
    this.graph.count?.("entity", this.name, hits, cacheable.length - hits);
    const { batches } = wanted;
    const authorized = isAuthorized(exchange, request.headers);
    if (hits === entities.length) {
      const headers = headersWithStored(stored, undefined, authorized);
      return { status: 200, headers, body: bodyFromCache(batches) };
    }

    const response = await next(hits === 0 ? request : wanted.forMissing());
    memory.take(PARSED_COPIES * parsedSize(response.body));
    const fetched = new EntityResponse(batches, response);
    const entries = [...this.entriesOf(fetched, request, response)];
    // The client need not wait for the write.
    if (entries.length > 0) void cache.setMany(entries, readAt);
    if (hits === 0) return response;
    const headers = headersWithStored(stored, response.headers, authorized);
    return { status: response.status, headers, body: fetched.mergedBody() };
  }

  private *entriesOf(
    fetched: EntityResponse,
    request: UpstreamRequest,
    { headers }: SubgraphResponse,
  ): Iterable<CacheEntry> {
    const { name, graph, config } = this;
    const terms = termsOf(headers);
    const namesUser = Boolean(config.user_header && request.headers[config.user_header]);
    const timeToKeep = keepingTime(headers, terms, namesUser);
    const termsText = JSON.stringify(terms);
    const lists = graph.outlines.of(request.query, graph.supergraph);
    const holds = new Map(lists.map((list) => [list.responseKey, list.holds]));
    for (const { entity, responseKey, json, tags: given } of fetched.sound()) {
      const { cacheKey, representation } = entity;
      const ttl = timeToKeep(this.types?.get(representation.__typename)?.ttl ?? config.ttl);
      if (cacheKey === undefined || !ttl) continue;
      const tags = graph.tags.ofEntityEntry(
        name,
        representation,
        holds.get(responseKey) ?? [],
        given,
      );
      if (tags) yield { key: cacheKey, value: encodeEntity({ terms: termsText, json }), ttl, tags };
    }
  }
}
