import type { IncomingMessage } from "node:http";
import { z } from "zod";
import { checkConfig } from "../../../common/config/load-config.js";
import { didYouMean } from "../../../common/did-you-mean.js";
import { parseJson } from "../../../common/json.js";
import { messageOf } from "../../../common/message-of.js";
import type { AdminRoute } from "../../../server/admin/admin-routes.js";
import { readBody } from "../../../server/http/read-body.js";
import { DEFAULT_LIMITS } from "../../../server/limits.js";
import { badRequest } from "../../../server/read-params.js";
import { Refusal } from "../../../server/refusal.js";
import type { EntityTags } from "./entity-tags.js";

const targetSchema = z.strictObject({
  subgraph: z.string().optional(),
  type: z.string().optional(),
  key: z.record(z.string(), z.unknown()).optional(),
});

type Target = z.output<typeof targetSchema>;

interface InvalidatedCache {
  readonly subgraphs: readonly string[];
  /** For the supergraph that now serves. */
  tags(): EntityTags;
  /** Resolves to the number of entries removed. */
  remove(tags: string[]): Promise<number>;
}

/** Takes `{ subgraph?, type?, key? }`, or a list of them. What is left out matches everything. */
export function invalidationRoute(cache: InvalidatedCache): AdminRoute {
  return {
    method: "POST",
    path: "/cache/invalidate",
    async handle(request, response) {
      const tags = (await readTargets(request)).flatMap((target) => tagsOf(target, cache));
      const removed = await cache.remove([...new Set(tags)]).catch((error: unknown) => {
        const message = `Some entries may remain, so try again. ${messageOf(error)}`;
        throw Refusal.of("INVALIDATION_FAILED", message, 503);
      });
      response.writeHead(200, { "content-type": "application/json; charset=utf-8" });
      response.end(JSON.stringify({ removed }));
    },
  };
}

async function readTargets(request: IncomingMessage): Promise<Target[]> {
  const body = await readBody(request, DEFAULT_LIMITS);
  try {
    return [parseJson(body.toString())].flat().map((each) => checkConfig(each, targetSchema));
  } catch (error) {
    const example = '{"type":"Product","key":{"upc":"1"}}';
    throw badRequest(`The body must be JSON such as ${example}. ${messageOf(error)}`);
  }
}

function tagsOf({ subgraph, type, key }: Target, cache: InvalidatedCache): string[] {
  const tags = cache.tags();
  if (subgraph !== undefined) checkKnown(subgraph, cache.subgraphs, "cached subgraph");
  const subgraphs = subgraph === undefined ? cache.subgraphs : [subgraph];
  if (type === undefined) {
    if (key) throw badRequest('A "key" needs a "type".');
    return subgraphs.map((each) => tags.ofSubgraph(each));
  }
  checkKnown(type, tags.types, "entity type");
  if (key && tags.ofKeys("", type, key).length === 0) {
    const keys = tags.keysOf(type).map((text) => JSON.stringify(text));
    throw badRequest(`The "key" must hold all fields of a key of "${type}": ${keys.join(" or ")}.`);
  }
  return subgraphs.flatMap((each) =>
    tags
      .namesFor(type)
      .flatMap((name) => (key ? tags.ofKeys(each, name, key) : tags.ofType(each, name))),
  );
}

function checkKnown(name: string, known: readonly string[], what: string): void {
  if (known.includes(name)) return;
  throw badRequest(`There is no ${what} "${name}".${didYouMean(name, known)}`);
}
