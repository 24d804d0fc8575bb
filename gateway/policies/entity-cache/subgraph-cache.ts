import { parsedSize } from "../../../server/memory/json-size.js";
import { type Memory, withSubaccount } from "../../../server/memory/memory-account.js";
import type { SubgraphResponse } from "../../executor/send-fetch.js";
import { isAuthorized } from "../../upstream/headers/is-authorized.js";
import type { SendUpstream, UpstreamRequest } from "../../upstream/upstream-request.js";
import type { CountLookups } from "../count-lookups.js";
import type { Exchange } from "../policy.js";
import type { Cache, CacheEntry } from "../store/store.js";
import { headersWithStored, termsOf } from "./caching-headers.js";
import type { CachedSubgraph } from "./entity-cache-config.js";
import { EntityRequest } from "./entity-request.js";
import { bodyFromCache, EntityResponse } from "./entity-response.js";
import type { EntityTags } from "./entity-tags.js";
import { keepingTime } from "./keeping-time.js";
import { decodeEntity, encodeEntity } from "./stored-entity.js";

/** Entities are held as they were parsed, and again with their keys and their own text. */
const PARSED_COPIES = 2;
/** What was stored is held as it came, joined with the rest, and as bytes. */
const TEXT_COPIES = 3;

/** What all of one supergraph's subgraphs have in common. */
export interface GraphCache {
  /** Part of every key: what one supergraph stored, another does not read. */
  readonly id: string;
  readonly tags: EntityTags;
  readonly cache: Cache;
  readonly count: CountLookups | undefined;
}

/** Answers one subgraph's entity requests from the cache, and fetches the rest. */
export class SubgraphCache {
  private readonly types: Map<string, { ttl?: number } | null> | undefined;

  constructor(
    private readonly name: string,
    private readonly config: CachedSubgraph,
    private readonly graph: GraphCache,
  ) {
    this.types = config.types && new Map(Object.entries(config.types));
  }

  send(
    exchange: Exchange,
    request: UpstreamRequest,
    next: SendUpstream,
  ): Promise<SubgraphResponse> {
    return withSubaccount(exchange.request.memory, (memory) =>
      this.answer(exchange, request, next, memory),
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
    const hits = cacheable.filter(({ stored }) => stored).length;
    this.graph.count?.("entity", this.name, hits, cacheable.length - hits);
    const { batches } = wanted;
    const authorized = isAuthorized(exchange, request.headers);
    if (hits === entities.length) {
      const headers = headersWithStored(batches, undefined, authorized);
      return { status: 200, headers, body: bodyFromCache(batches) };
    }

    const response = await next(hits === 0 ? request : wanted.forMissing());
    memory.take(PARSED_COPIES * parsedSize(response.body));
    const fetched = new EntityResponse(batches, response);
    const entries = [...this.entriesOf(fetched, request, response)];
    // The client need not wait for the write.
    if (entries.length > 0) void cache.setMany(entries, readAt);
    if (hits === 0) return response;
    const headers = headersWithStored(batches, response.headers, authorized);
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
    for (const [{ cacheKey, representation }, json] of fetched.sound()) {
      const type = representation.__typename;
      const ttl = timeToKeep(this.types?.get(type)?.ttl ?? config.ttl);
      if (cacheKey === undefined || !ttl) continue;
      const tags = [
        graph.tags.ofSubgraph(name),
        graph.tags.ofType(name, type),
        ...graph.tags.ofKeys(name, type, representation),
      ];
      yield { key: cacheKey, value: encodeEntity({ terms: termsText, json }), ttl, tags };
    }
  }
}
