import type { SubgraphResponse } from "../../executor/send-fetch.js";
import type { HeaderMap } from "../upstream-request.js";
import { listOf } from "./cache-control.js";
import { isForwardable } from "./header-names.js";
import type { HeaderRules } from "./header-rules.js";

export interface ResponseAfterPlugins extends SubgraphResponse {
  /** The request's headers as the last plugin left them, if a plugin had a say. */
  readonly sentHeaders?: HeaderMap;
}

/** How a client's request became a subgraph's. */
export interface Derivation {
  readonly rules: HeaderRules | undefined;
  /** The client's headers that claims come from, or `*` if that is not known. */
  readonly claimSources: readonly string[];
  /** What the rules gave. */
  readonly headers: HeaderMap;
  readonly sentHeaders: ResponseAfterPlugins["sentHeaders"];
}

/**
 * A subgraph's `Vary` names headers that the gateway sent. This gives the client's headers that
 * those came from, and `*` for one that a plugin may have made from anything.
 *
 * @param keepsOthers Whether to keep the names of headers that no rule sends.
 */
export function clientVary(
  vary: HeaderMap[string],
  { rules, claimSources, headers, sentHeaders }: Derivation,
  keepsOthers: boolean,
): string[] {
  return listOf(vary).flatMap((written) => {
    const name = written.toLowerCase();
    if (name === "*") return name;
    const sources = rules?.sourcesOf(name, claimSources);
    if (sentHeaders) {
      const isChanged = String(sentHeaders[name]) !== String(headers[name]);
      // A plugin may send it for other clients. `Origin` is in every `Vary` that CORS has touched.
      const mayBeAdded = !sources && isForwardable(name) && name !== "origin";
      if (isChanged || mayBeAdded) return "*";
    }
    if (!sources) return keepsOthers ? written : [];
    return sources.map((source) => (source === name ? written : source));
  });
}
