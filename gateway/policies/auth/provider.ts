import {
  base64url,
  errors,
  type JWTPayload,
  type JWTVerifyGetKey,
  type JWTVerifyOptions,
  jwtVerify,
} from "jose";
import { parseJson } from "../../../common/json.js";
import { type ProviderConfig, PUBLIC_KEY_ALGORITHMS, SECRET_ALGORITHMS } from "./auth-config.js";
import { claimIsAnyOf } from "./claim-is-any-of.js";

export interface Keys {
  readonly current: JWTVerifyGetKey | undefined;
  refreshAfterMiss?(): Promise<void>;
}

export interface VerifiedToken {
  readonly claims: Readonly<Record<string, unknown>>;
  /** As `Date.now()` counts. Infinite for a token without `exp`. */
  readonly expiresAt: number;
  /** The claim that holds its scopes, if its provider has its own. */
  readonly scopesClaim: string | undefined;
  /** False once the token has expired, or its provider's keys have changed. */
  holds(): boolean;
}

/** The provider's keys have never been read, so nothing can be said about a token. */
export class KeysUnavailable extends Error {}

/** One signer of tokens, with its keys and what its tokens must say. */
export class Provider {
  private readonly options: JWTVerifyOptions;

  constructor(
    private readonly config: ProviderConfig,
    private readonly keys: Keys,
  ) {
    const suitable = config.secret ? SECRET_ALGORITHMS : PUBLIC_KEY_ALGORITHMS;
    this.options = {
      issuer: config.issuer,
      audience: config.audience,
      algorithms: config.algorithms ?? [...suitable],
      requiredClaims: config.require_expiry ? ["exp"] : [],
      clockTolerance: config.clock_tolerance / 1000,
    };
  }

  get hasKeys(): boolean {
    return this.keys.current !== undefined;
  }

  mayHaveIssued({ iss }: JWTPayload): boolean {
    const { issuer } = this.config;
    return issuer === undefined || [issuer].flat().some((name) => name === iss);
  }

  async verify(token: string): Promise<VerifiedToken> {
    try {
      return await this.verifyNow(token);
    } catch (error) {
      if (!(error instanceof KeysUnavailable || error instanceof errors.JWKSNoMatchingKey)) {
        throw error;
      }
      await this.keys.refreshAfterMiss?.();
      return this.verifyNow(token);
    }
  }

  private async verifyNow(token: string): Promise<VerifiedToken> {
    const { keys } = this;
    const used = keys.current;
    if (!used) throw new KeysUnavailable();
    const { exp = Number.POSITIVE_INFINITY } = await this.claimsOf(token, used);
    const expiresAt = exp * 1000 + this.config.clock_tolerance;
    const claims = exactClaims(token);
    this.checkClaims(claims);
    const holds = (): boolean => keys.current === used && Date.now() < expiresAt;
    return { claims, expiresAt, scopesClaim: this.config.scopes_claim, holds };
  }

  private checkClaims(claims: JWTPayload): void {
    for (const [name, wanted] of Object.entries(this.config.claims)) {
      if (claimIsAnyOf(claims, name, [wanted].flat())) continue;
      throw new errors.JWTClaimValidationFailed("The claim is not accepted.", claims, name);
    }
  }

  private async claimsOf(token: string, getKey: JWTVerifyGetKey): Promise<JWTPayload> {
    try {
      return (await jwtVerify(token, getKey, this.options)).payload;
    } catch (error) {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
      // The token names no key, so each is tried.
      for await (const key of error) {
        try {
          return (await jwtVerify(token, key, this.options)).payload;
        } catch (failure) {
          if (!(failure instanceof errors.JWSSignatureVerificationFailed)) throw failure;
        }
      }
      throw new errors.JWSSignatureVerificationFailed();
    }
  }
}

/** jose rounds long numbers, which would make two users with 64-bit ids one. */
function exactClaims(token: string): Record<string, unknown> {
  const payload = base64url.decode(token.split(".")[1] ?? "");
  return parseJson(new TextDecoder().decode(payload)) as Record<string, unknown>;
}
