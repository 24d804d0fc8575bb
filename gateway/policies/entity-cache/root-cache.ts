import { isJsonObject, stringifyJson } from "../../../common/json.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import type { Memory } from "../../../server/memory/memory-account.js";
import type { SubgraphResponse } from "../../executor/send-fetch.js";
import { isAuthorized } from "../../upstream/headers/is-authorized.js";
import type { SendUpstream, UpstreamRequest } from "../../upstream/upstream-request.js";
import { fingerprint, headersText } from "../fingerprint.js";
import type { Exchange } from "../policy.js";
import type { CacheEntry } from "../store/store.js";
import { headersWithStored, termsOf } from "./caching-headers.js";
import type { CachedSubgraph } from "./entity-cache-config.js";
import { parseObject } from "./entity-response.js";
import { rootTagsIn } from "./extension-tags.js";
import type { GraphCache } from "./graph-cache.js";
import { keepingTime } from "./keeping-time.js";
import type { TopField } from "./query-outlines.js";
import { decodeEntity, encodeEntity, PARSED_COPIES, TEXT_COPIES } from "./stored-entity.js";

/** Answers one subgraph's requests for root fields from the cache. Each is stored whole. */
export class RootCache {
  /** Absent when all are cached. */
  private readonly fields: ReadonlyMap<string, { ttl?: number } | null> | undefined;

  constructor(
    private readonly name: string,
    private readonly config: CachedSubgraph,
    private readonly graph: GraphCache,
  ) {
    const { root_fields } = config;
    const tagged = graph.tags.directivesOf(name).taggedRootFields;
    if (root_fields === undefined) this.fields = new Map(tagged.map((field) => [field, null]));
    else if (root_fields !== true) this.fields = new Map(Object.entries(root_fields || {}));
  }

  get isOn(): boolean {
    return this.fields?.size !== 0;
  }

  async answer(
    exchange: Exchange,
    request: UpstreamRequest,
    next: SendUpstream,
    memory: Memory,
  ): Promise<SubgraphResponse> {
    const { id, cache, outlines, supergraph, count } = this.graph;
    const fields = outlines
      .of(request.query, supergraph)
      .filter(({ node }) => node.name.value !== "__typename");
    const isCached = ({ node }: TopField): boolean => this.fields?.has(node.name.value) ?? true;
    if (fields.length === 0 || !fields.every(isCached)) return next(request);

    const key = fingerprint(`${id} root ${this.name} ${identityOf(request)}`);
    const [[value], readAt] = await Promise.all([cache.getMany([key]), cache.now()]);
    const stored = decodeEntity(value);
    count?.("root", this.name, stored ? 1 : 0, stored ? 0 : 1);
    if (stored) {
      memory.take(TEXT_COPIES * stored.json.length);
      const authorized = isAuthorized(exchange, request.headers);
      const headers = headersWithStored([stored], undefined, authorized);
      return { status: 200, headers, body: Buffer.from(`{"data":${stored.json}}`) };
    }

    const response = await next(request);
    const entry = this.entryOf(fields, request, response, memory);
    // The client need not wait for the write.
    if (entry) void cache.setMany([{ key, ...entry }], readAt);
    return response;
  }

  private entryOf(
    fields: readonly TopField[],
    request: UpstreamRequest,
    { status, headers, body: bytes }: SubgraphResponse,
    memory: Memory,
  ): Omit<CacheEntry, "key"> | undefined {
    const { name, config, graph } = this;
    const terms = termsOf(headers);
    const namesUser = Boolean(config.user_header && request.headers[config.user_header]);
    const timeToKeep = keepingTime(headers, terms, namesUser);
    const ttl = fields
      .map(({ node }) => timeToKeep(this.fields?.get(node.name.value)?.ttl ?? config.ttl))
      .reduce((a, b) => Math.min(a, b));
    if (status !== 200 || !ttl) return undefined;

    memory.take(PARSED_COPIES * parsedSize(bytes) + parsedSize(request.body));
    const body = parseObject(bytes);
    const { data, errors } = body ?? {};
    const isWhole = isJsonObject(data) && fields.every((it) => Object.hasOwn(data, it.responseKey));
    if (!isWhole || [errors ?? []].flat().length > 0) return undefined;

    const variables = Object(parseObject(request.body)?.variables);
    const tags = graph.tags.ofRootEntry(name, fields, variables, rootTagsIn(body));
    const value = encodeEntity({ terms: JSON.stringify(terms), json: stringifyJson(data) });
    return tags && { value, ttl, tags };
  }
}

/** All that decides the answer. The operation's name does not. */
function identityOf({ headers, query, body }: UpstreamRequest): string {
  const variables = body.subarray(Math.max(0, body.indexOf(',"variables":')));
  return `${headersText(headers)} ${query.replace(/^query \w+/, "query")} ${variables}`;
}
