/** Part of every key. Entries of earlier formats lack terms or tags that are relied on now. */
export const ENTRY_FORMAT = 3;

/** Entities are held as they were parsed, and again with their keys and their own text. */
export const PARSED_COPIES = 2;
/** What was stored is held as it came, joined with the rest, and as bytes. */
export const TEXT_COPIES = 3;

/** What the response that an entity came in said about caching it. */
export interface Terms {
  /** As `cacheControlOf` gave it. */
  readonly cacheControl: string | undefined;
  readonly vary: readonly string[];
  /** As `Date.now()` counts. */
  readonly receivedAt: number;
}

/** An entity, or the `data` of root fields. Its JSON goes into a response without being parsed. */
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
