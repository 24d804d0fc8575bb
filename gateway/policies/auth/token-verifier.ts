import { decodeJwt, errors } from "jose";
import { LRUCache } from "lru-cache";
import { lruReserve } from "../../../server/memory/lru-reserve.js";
import { Refusal } from "../../../server/refusal.js";
import { KeysUnavailable, type Provider, type VerifiedToken } from "./provider.js";

const CACHE_BYTES = 16 * 1024 ** 2;
const SIGNATURE_TAIL = 32;

export function tokenExpired(): Refusal {
  return Refusal.of("TOKEN_EXPIRED", "The token has expired.", 401);
}

/** Checks a token's signature once, rather than with every request that carries it. */
export class TokenVerifier {
  // Keyed by the token's end, which is quicker to hash than the whole; `known` compares the rest.
  private readonly verified = new LRUCache<string, { token: string; result: VerifiedToken }>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ token }) => 2 * token.length + 400,
  });
  readonly reserve = lruReserve(this.verified);

  constructor(private readonly providers: readonly Provider[]) {}

  known(token: string): VerifiedToken | undefined {
    const found = this.verified.get(token.slice(-SIGNATURE_TAIL));
    return found?.token === token && found.result.holds() ? found.result : undefined;
  }

  /** Rejects with a `Refusal`. */
  async verify(token: string): Promise<VerifiedToken> {
    const failures: unknown[] = [];
    for (const provider of this.providersFor(token)) {
      try {
        const result = await provider.verify(token);
        freeze(result.claims);
        // A copy: a slice would keep alive the whole header or message that it was cut from.
        const copy = Buffer.from(token).toString();
        this.verified.set(copy.slice(-SIGNATURE_TAIL), { token: copy, result });
        return result;
      } catch (error) {
        failures.push(error);
      }
    }
    throw refusalFor(failures);
  }

  private providersFor(token: string): readonly Provider[] {
    if (this.providers.length === 1) return this.providers;
    try {
      const unverified = decodeJwt(token);
      return this.providers.filter((provider) => provider.mayHaveIssued(unverified));
    } catch {
      return [];
    }
  }
}

function refusalFor(failures: readonly unknown[]): Refusal {
  if (failures.some((error) => error instanceof errors.JWTExpired)) return tokenExpired();
  if (failures.some((error) => error instanceof KeysUnavailable)) {
    return Refusal.of("AUTH_UNAVAILABLE", "Tokens cannot be verified at the moment.", 503);
  }
  const wrong = failures.find((error) => error instanceof errors.JWTClaimValidationFailed);
  const message = wrong
    ? `The token's "${wrong.claim}" is not accepted.`
    : "The token is not valid.";
  return Refusal.of("INVALID_TOKEN", message, 401);
}

/** Requests with one token share its claims, so a plugin must not be able to change them. */
function freeze(value: unknown): void {
  if (typeof value !== "object" || value === null) return;
  Object.values(Object.freeze(value)).forEach(freeze);
}
