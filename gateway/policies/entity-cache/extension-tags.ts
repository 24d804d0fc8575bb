import { isJsonObject } from "../../../common/json.js";
import type { Tags } from "./directive-tags.js";

/** Tags cost memory and Redis's time, so a response that would need more is not stored. */
const MOST_TAGS = 20_000;

type Body = Record<string, unknown> | undefined;

/** The tags that a subgraph gave a response to root fields. */
export function rootTagsIn(body: Body): Tags {
  const tags = stringsIn(extension(body, "apolloCacheTags"));
  return tags.length > MOST_TAGS ? [undefined] : tags;
}

/**
 * The tags that a subgraph gave each entity, by the entity's index in its list.
 * @param lengths Of the request's `_entities` lists.
 */
export function entityTagsIn(body: Body, lengths: readonly number[]): (index: number) => Tags {
  const given = extension(body, "apolloEntityCacheTags");
  if (!Array.isArray(given) || given.length === 0) return () => [];
  const lists = given.map(stringsIn);
  const all = lists.flat();
  if (all.length > MOST_TAGS) return () => [undefined];
  if (lengths.filter(Boolean).length <= 1) return (index) => lists[index] ?? [];

  // The format has room for one list. With several, nothing says whose tags come first.
  const count = lengths.reduce((sum, length) => sum + length);
  const distinct = [...new Set(all)];
  const isUsable = lists.length === count && distinct.length * count <= MOST_TAGS;
  return () => (isUsable ? distinct : [undefined]);
}

export function extension(body: Body, key: string): unknown {
  return isJsonObject(body?.extensions) ? body.extensions[key] : undefined;
}

function stringsIn(list: unknown): string[] {
  return Array.isArray(list) ? list.filter((tag) => typeof tag === "string") : [];
}
