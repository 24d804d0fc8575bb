/** Part of every key. The first format kept no `Vary`, and took what came with a cookie. */
export const ENTRY_FORMAT = 2;

/** What the response that an entity came in said about caching it. */
export interface Terms {
  /** As `cacheControlOf` gave it. */
  readonly cacheControl: string | undefined;
  readonly vary: readonly string[];
  /** As `Date.now()` counts. */
  readonly receivedAt: number;
}

/** An entity from the cache. Its JSON goes into a response without being parsed. */
export interface StoredEntity {
  /** Its `Terms` as JSON: entities that came together have the same, which is parsed once. */
  readonly terms: string;
  readonly json: string;
}

export function encodeEntity({ terms, json }: StoredEntity): string {
  return `${terms}\n${json}`;
}

export function decodeEntity(value: string | undefined): StoredEntity | undefined {
  const end = value?.indexOf("\n") ?? -1;
  if (value === undefined || end === -1) return undefined;
  return { terms: value.slice(0, end), json: value.slice(end + 1) };
}
