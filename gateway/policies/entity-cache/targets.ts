import { z } from "zod";
import { checkConfig } from "../../../common/config/load-config.js";
import { isJsonObject } from "../../../common/json.js";
import { type EntityTags, TAG } from "./entity-tags.js";

/** What to remove from the cache. What is left out matches everything. */
export interface Target {
  readonly subgraphs?: readonly string[] | undefined;
  readonly type?: string | undefined;
  readonly key?: Record<string, unknown> | undefined;
  readonly tag?: string | undefined;
  /** It was written as Apollo Router takes it. */
  readonly isApollos?: boolean;
}

const WHOLE = "An invalidation";
const name = z.string();
const key = z.record(z.string(), z.unknown());

const ownSchema = z
  .strictObject({
    subgraph: name.optional(),
    type: name.optional(),
    key: key.optional(),
    tag: name.optional(),
  })
  .refine((it) => !it.key || it.type !== undefined, { error: 'A "key" needs a "type".' })
  .refine((it) => it.tag === undefined || it.type === undefined, {
    error: 'A "tag" does not go with a "type". Give a list of the two.',
  });

/** Apollo Router ignores other keys. `entity` is from its earlier entity cache. */
const apolloSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("subgraph"), subgraph: name }),
  z.object({ kind: z.literal("type"), subgraph: name, type: name }),
  z.object({ kind: z.literal("entity"), subgraph: name, type: name, key }),
  z.object({ kind: z.literal("cache_tag"), subgraphs: z.array(name), cache_tag: name }),
]);

/** Reads a target or a list of them, in our form or in Apollo's. Throws if one is neither. */
export function readTargets(value: unknown): Target[] {
  return [value].flat().map((each) => {
    if (!isJsonObject(each) || !("kind" in each)) {
      const { subgraph, ...rest } = checkConfig(each, ownSchema, WHOLE);
      return { ...rest, subgraphs: subgraph === undefined ? undefined : [subgraph] };
    }
    const request = checkConfig(each, apolloSchema, WHOLE);
    return request.kind === "cache_tag"
      ? { subgraphs: request.subgraphs, tag: request.cache_tag, isApollos: true }
      : { ...request, subgraphs: [request.subgraph], isApollos: true };
  });
}

/** The tags of the entries that the target names in one subgraph, and of root fields that hold it. */
export function tagsOfTarget(
  { type, key, tag }: Target,
  subgraph: string,
  tags: EntityTags,
): string[] {
  if (tag !== undefined) return [TAG.given(subgraph, tag)];
  if (type === undefined) return [TAG.subgraph(subgraph)];
  const own = tags.keys.namesFor(type).flatMap((name) => {
    if (!key) return TAG.type(subgraph, name);
    return [...tags.keys.valuesIn(name, key).values()].map((it) => TAG.key(subgraph, name, it));
  });
  return [...own, ...tags.holdersOf(type).map((holder) => TAG.rootsHolding(subgraph, holder))];
}

/** The same, and whatever else may show the target, so that nothing stale is left of a change. */
export function tagsOfChange(target: Target, subgraph: string, tags: EntityTags): string[] {
  const { type, key } = target;
  const named = tagsOfTarget(target, subgraph, tags);
  if (type === undefined) return named;
  const others = tags.keys.namesFor(type).flatMap((name) => {
    if (!key) return [];
    const values = tags.keys.valuesIn(name, key);
    if (values.size === 0) return TAG.type(subgraph, name);
    const unknown = tags.keys.keysOf(name).filter((text) => !values.has(text));
    const written = tags.directivesOf(subgraph).ofEntityAlone(name, key);
    return [
      ...unknown.map((text) => TAG.fetchedBy(subgraph, name, text)),
      ...written.map((tag) => TAG.given(subgraph, tag)),
    ];
  });
  const holders = tags.holdersOf(type).map((holder) => TAG.entitiesHolding(subgraph, holder));
  return [...named, ...others, ...holders];
}
