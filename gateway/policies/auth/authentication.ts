import { Refusal } from "../../../server/refusal.js";
import type { Peer } from "../../../server/service.js";
import type { Exchange, Policy } from "../policy.js";
import type { PolicyContext } from "../policy-context.js";
import type { AuthConfig } from "./auth-config.js";
import { loadProvider } from "./load-provider.js";
import type { VerifiedToken } from "./provider.js";
import { TokenFinder } from "./token-finder.js";
import { TokenVerifier } from "./token-verifier.js";
import { untilExpiry } from "./until-expiry.js";

/** Sets `exchange.claims` from a valid token, and refuses a request with any other token. */
export async function createAuthentication(
  config: AuthConfig,
  context: PolicyContext,
): Promise<Policy> {
  const finder = new TokenFinder(config.token);
  const providers = await Promise.all(
    config.providers.map((provider, index) => loadProvider(provider, index, context)),
  );
  const verifier = new TokenVerifier(providers);
  context.memory.addReserve(verifier.reserve);

  /** A socket's token never changes, so one that is refused now would be refused for ever. */
  async function onConnect(peer: Peer): Promise<number | undefined> {
    const token = finder.find(peer);
    if (token === undefined) throw noToken();
    const { expiresAt } = verifier.known(token) ?? (await verifier.verify(token));
    return Number.isFinite(expiresAt) ? expiresAt : undefined;
  }

  return {
    isReady: () => providers.every((provider) => provider.hasKeys),
    onConnect: config.required ? onConnect : undefined,

    onRequest(exchange) {
      exchange.claimSources = finder.sources;
      exchange.needsClaims = config.required;
      const token = finder.find(exchange.request);
      if (token === undefined) {
        if (!config.required) return;
        exchange.request.responseHeaders.push(["www-authenticate", "Bearer"]);
        throw noToken();
      }
      const known = verifier.known(token);
      if (known) return accept(exchange, known);
      return verifier.verify(token).then(
        (verified) => accept(exchange, verified),
        (refusal: Refusal) => refuse(exchange, refusal),
      );
    },

    onReply({ tokenExpiresAt }, reply) {
      if (reply.kind !== "subscription" || tokenExpiresAt === undefined) return undefined;
      return { kind: reply.kind, payloads: untilExpiry(reply.payloads, tokenExpiresAt) };
    },
  };
}

function noToken(): Refusal {
  return Refusal.of("UNAUTHENTICATED", "The request has no token.", 401);
}

function accept(exchange: Exchange, { claims, expiresAt, scopesClaim }: VerifiedToken): void {
  exchange.scopesClaim = scopesClaim;
  exchange.claims = claims;
  exchange.tokenExpiresAt = expiresAt;
}

function refuse({ request }: Exchange, refusal: Refusal): never {
  if (refusal.status === 401) {
    request.responseHeaders.push(["www-authenticate", 'Bearer error="invalid_token"']);
  }
  throw refusal;
}
