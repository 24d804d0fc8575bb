import type { HeaderMap } from "../upstream-request.js";

interface Client {
  readonly request: { readonly headers: HeaderMap };
  readonly claims: unknown;
}

/**
 * Whether a subgraph request counts as one with credentials. The client's count even if the
 * subgraph got no `Authorization`, since rules and plugins can pass them on in any form.
 */
export function isAuthorized({ request, claims }: Client, sent: HeaderMap): boolean {
  return Boolean(claims ?? request.headers.authorization ?? sent.authorization);
}
