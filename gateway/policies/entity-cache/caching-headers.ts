import type { IncomingHttpHeaders } from "node:http";
import {
  aged,
  cacheControlOf,
  listOf,
  whenAuthorized,
} from "../../upstream/headers/cache-control.js";
import { strictestCacheControl } from "../../upstream/headers/strictest-cache-control.js";
import type { StoredEntity, Terms } from "./stored-entity.js";

export function termsOf(headers: IncomingHttpHeaders): Terms {
  const vary = listOf(headers.vary);
  return { cacheControl: cacheControlOf(headers), vary, receivedAt: Date.now() };
}

/**
 * The headers of a response that holds stored entities: they allow no more than each of those
 * still does, nor than the response that brought the rest.
 */
export function headersWithStored(
  entries: readonly StoredEntity[],
  fetched: IncomingHttpHeaders | undefined,
  isAuthorized: boolean,
): IncomingHttpHeaders {
  const stored = entries.map(({ terms }) => terms);
  const now = Date.now();
  const parts = [...new Set(stored)].map((text): Terms => JSON.parse(text));
  if (fetched) parts.push(termsOf(fetched));

  const values = parts.map(({ cacheControl, receivedAt }) => {
    const left = cacheControl && aged(cacheControl, Math.ceil((now - receivedAt) / 1000));
    return left && isAuthorized ? whenAuthorized(left) : left;
  });
  const vary = [...new Set(parts.flatMap((part) => part.vary))].join(", ");
  // These two speak of the fetched entities alone, and are worked into `Cache-Control`.
  const { age: _age, expires: _expires, ...headers } = fetched ?? {};
  if (values.some(Boolean)) headers["cache-control"] = strictestCacheControl(values);
  if (vary) headers.vary = vary;
  return { "content-type": "application/json", ...headers };
}
