import type { IncomingMessage } from "node:http";
import { didYouMean } from "../../../common/did-you-mean.js";
import { parseJson } from "../../../common/json.js";
import { messageOf } from "../../../common/message-of.js";
import type { AdminRoute } from "../../../server/admin/admin-routes.js";
import { readBody } from "../../../server/http/read-body.js";
import { DEFAULT_LIMITS } from "../../../server/limits.js";
import { badRequest } from "../../../server/read-params.js";
import { Refusal } from "../../../server/refusal.js";
import type { EntityTags } from "./entity-tags.js";
import type { Remover } from "./remover.js";
import { readTargets, type Target, tagsOfTarget } from "./targets.js";

/** @param newest For the supergraph that now serves. */
export function invalidationRoute(remover: Remover, newest: () => EntityTags): AdminRoute {
  return {
    method: "POST",
    path: "/cache/invalidate",
    async handle(request, response) {
      const targets = await targetsIn(request);
      const tags = targets.flatMap((target) => {
        check(target, remover.subgraphs, newest());
        return remover.subgraphsOf(target).flatMap((name) => tagsOfTarget(target, name, newest()));
      });
      const removed = await remover.remove([...new Set(tags)]).catch((error: unknown) => {
        const message = `Some entries may remain, so try again. ${messageOf(error)}`;
        throw Refusal.of("INVALIDATION_FAILED", message, 503);
      });
      const count = targets.some(({ isApollos }) => isApollos) ? removed : undefined;
      response.writeHead(200, { "content-type": "application/json; charset=utf-8" });
      response.end(JSON.stringify({ removed, count }));
    },
  };
}

async function targetsIn(request: IncomingMessage): Promise<Target[]> {
  const body = await readBody(request, DEFAULT_LIMITS);
  try {
    return readTargets(parseJson(body.toString()));
  } catch (error) {
    const example = '{"type":"Product","key":{"upc":"1"}}';
    throw badRequest(`The body must be JSON such as ${example}. ${messageOf(error)}`);
  }
}

function check(
  { subgraphs = [], type, key, isApollos }: Target,
  cached: readonly string[],
  { keys, supergraph, queryType }: EntityTags,
): void {
  // Apollo's form has to name subgraphs, and its sender need not know which of them are cached.
  const known = isApollos ? [...cached, ...supergraph.subgraphs.map(({ name }) => name)] : cached;
  for (const name of subgraphs) checkKnown(name, known, isApollos ? "subgraph" : "cached subgraph");
  if (type === undefined || (type === queryType && !key)) return;
  checkKnown(type, keys.types, "entity type");
  if (key && keys.valuesIn(type, key).size === 0) {
    const texts = keys.keysOf(type).map((text) => JSON.stringify(text));
    throw badRequest(
      `The "key" must hold all fields of a key of "${type}": ${texts.join(" or ")}.`,
    );
  }
}

function checkKnown(name: string, known: readonly string[], what: string): void {
  if (known.includes(name)) return;
  throw badRequest(`There is no ${what} "${name}".${didYouMean(name, [...new Set(known)])}`);
}
