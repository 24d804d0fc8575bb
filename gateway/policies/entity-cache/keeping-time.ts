import type { IncomingHttpHeaders } from "node:http";
import { directivesOf, seconds, sharedLifetime } from "../../upstream/headers/cache-control.js";
import type { Terms } from "./stored-entity.js";

/**
 * For how many milliseconds a response's entities may be stored, given their type's `ttl`.
 * @param namesUser Whether the request named its user, so that the entry is that user's alone.
 */
export function keepingTime(
  headers: IncomingHttpHeaders,
  { cacheControl = "", vary }: Terms,
  namesUser: boolean,
): (ttl: number | undefined) => number {
  const directives = directivesOf(cacheControl);
  const isPrivate = directives.has("private");
  // A cookie may open a session, which the next client with the same headers is not part of.
  if (headers["set-cookie"] || vary.includes("*") || (isPrivate && !namesUser)) return () => 0;
  if (directives.has("no-store") || directives.has("no-cache")) return () => 0;

  const shared = sharedLifetime(directives);
  if (shared === undefined) return (ttl) => ttl ?? 0;
  const own = isPrivate ? directives.get("max-age") : undefined;
  const lifetime = 1000 * (own === undefined ? shared : Math.min(shared, seconds(own)));
  // `Expires` only ever shortens a `ttl`: web servers add far dates that nobody meant for an API.
  const hasAge = sharedLifetime(directivesOf(String(headers["cache-control"] ?? ""))) !== undefined;
  return (ttl = lifetime) => (hasAge ? lifetime : Math.min(ttl, lifetime));
}
