import { generateKeyPairSync, sign } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

/** More than any gateway remembers: Sennit's cache holds about 12,000. */
const TOKEN_COUNT = 20_000;
const CLAIMS = { iss: "bench", aud: "shop" };

const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
let tokens: string[] | undefined;

/** Writes the key that signs the tokens, and returns its path. */
export function writePublicKey(folder: string): string {
  const file = join(folder, "public.pem");
  writeFileSync(file, publicKey.export({ type: "spki", format: "pem" }));
  return file;
}

/** gateway.yaml for `guarded`: JWT, header forwarding, a cost limit and metrics. */
export function guardedConfig(keyFile: string): object {
  const request = [{ forward: "authorization" }, { forward: "x-*" }];
  return {
    auth: {
      required: true,
      providers: [{ key_file: keyFile, issuer: CLAIMS.iss, audience: CLAIMS.aud }],
    },
    headers: { request: [...request, { set: "x-user-id", claim: "sub" }] },
    cost: { max: 1e12 },
    metrics: true,
    admin: { port: 0 },
  };
}

/** Signing takes a while, so it is done only for a run that needs them. */
export function tokenPool(): readonly string[] {
  tokens ??= Array.from({ length: TOKEN_COUNT }, (_, user) => tokenFor(`${user}`));
  return tokens;
}

const OWN_TOKEN = tokenFor("checker");

export function requestHeaders(guarded: boolean | undefined): Record<string, string> {
  const plain = { "content-type": "application/json" };
  return guarded ? { ...plain, authorization: `Bearer ${OWN_TOKEN}`, "x-tenant": "north" } : plain;
}

function tokenFor(sub: string): string {
  const exp = Math.floor(Date.now() / 1000) + 86_400;
  const text = [
    { alg: "RS256", typ: "JWT" },
    { ...CLAIMS, sub, exp },
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  return `${text}.${sign("sha256", Buffer.from(text), privateKey).toString("base64url")}`;
}
