import { z } from "zod";
import { headerName } from "../../../common/config/header-name.js";
import { duration } from "../../../common/config/units.js";

export const SECRET_ALGORITHMS = ["HS256", "HS384", "HS512"] as const;
export const PUBLIC_KEY_ALGORITHMS = [
  ...["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"],
  ...["ES256", "ES384", "ES512", "EdDSA", "Ed25519"],
] as const;

const text = z.string().min(1);
const oneOrMore = z.union([text, z.array(text).min(1)]);
const claimValue = z.union([z.string(), z.number(), z.boolean()], {
  error: "expected text, a number, true or false",
});

const providerSchema = z
  .strictObject({
    jwks_url: z
      .url({ protocol: /^https?$/ })
      .optional()
      .describe("Where the provider publishes its keys."),
    key: text.optional().describe("A public key or certificate in PEM, a JWK, or a JWKS."),
    key_file: text.optional().describe("A file that holds what `key` would."),
    secret: z
      .string()
      .min(32, { error: "expected at least 32 characters" })
      .optional()
      .describe("A shared secret, for HS256, HS384 and HS512."),
    issuer: oneOrMore.optional().describe("The token's `iss` must be this, or one of these."),
    audience: oneOrMore.optional().describe("The token's `aud` must hold this, or one of these."),
    claims: z
      .record(text, z.union([claimValue, z.array(claimValue).min(1)]))
      .default({})
      .describe("Claims that the token must have: each with this value, or one of these."),
    require_expiry: z.boolean().default(false).describe("Refuses a token that has no `exp`."),
    scopes_claim: text.optional().describe("Replaces `auth.scopes_claim` for this provider."),
    algorithms: z
      .array(z.enum([...SECRET_ALGORITHMS, ...PUBLIC_KEY_ALGORITHMS]))
      .min(1)
      .optional()
      .describe("The algorithms to accept. By default, all that suit the kind of key."),
    refresh: duration
      .prefault("5m")
      .describe("How often `jwks_url` or `key_file` is read again. `0s` is never."),
    clock_tolerance: duration.prefault("0s").describe("How far `exp` and `nbf` may be off."),
  })
  .refine((p) => [p.jwks_url, p.key, p.key_file, p.secret].filter(Boolean).length === 1, {
    error: "expected exactly one of jwks_url, key, key_file and secret",
  })
  // With HS256 and a public key, anyone who has the key could sign.
  .refine((p) => (p.algorithms ?? []).every((alg) => alg.startsWith("HS") === !!p.secret), {
    path: ["algorithms"],
    error: "expected HS algorithms with a secret, and only with a secret",
  });

const tokenSchema = z.strictObject({
  header: headerName.default("authorization").describe("The header that holds the token."),
  prefix: z.string().default("Bearer").describe("The word before the token there. May be empty."),
  cookie: text.optional().describe("A cookie that holds the token when the header does not."),
  init_payload: text
    .default("authorization")
    .describe("The key in a WebSocket's `connection_init` payload that holds the token."),
});

const policySchema = z.strictObject({
  claim: text.describe("A claim's name, or a path with dots, such as `org.roles`."),
  any_of: z
    .array(claimValue)
    .min(1)
    .describe("The claim must be one of these values, or a list with one of them in it."),
});

export const authSchema = z
  .strictObject({
    providers: z
      .array(providerSchema)
      .default([])
      .describe("Who signs tokens. A token is valid if one of them accepts it."),
    token: tokenSchema.prefault({}).describe("Where clients put their token."),
    required: z.boolean().default(false).describe("Refuses every request that has no token."),
    scopes_claim: text
      .default("scope")
      .describe("The claim that `@requiresScopes` reads: a list, or names between spaces."),
    policies: z
      .record(z.string(), policySchema)
      .default({})
      .describe("Decides `@policy` names by a claim. Plugins decide the others."),
    refuse_denied: z
      .boolean()
      .default(false)
      .describe(
        "Refuses a whole operation that names a denied field, instead of running the rest.",
      ),
  })
  .refine((auth) => !auth.required || auth.providers.length > 0, {
    path: ["required"],
    error: "expected at least one of providers, or no token could be valid",
  })
  .describe("Verifies JSON Web Tokens, and says how guards are decided.");

export type AuthConfig = z.output<typeof authSchema>;
export type ProviderConfig = z.output<typeof providerSchema>;
export type TokenConfig = z.output<typeof tokenSchema>;
