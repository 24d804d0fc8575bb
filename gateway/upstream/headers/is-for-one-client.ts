import type { SubgraphResponse } from "../../executor/send-fetch.js";
import { directivesOf, listOf } from "./cache-control.js";

/** A cookie may open a session, so it and the data that came with it are one client's too. */
export function isForOneClient({ headers }: SubgraphResponse): boolean {
  if (headers["set-cookie"] || listOf(headers.vary).includes("*")) return true;
  const cacheControl = headers["cache-control"];
  return cacheControl !== undefined && directivesOf(String(cacheControl)).has("private");
}
