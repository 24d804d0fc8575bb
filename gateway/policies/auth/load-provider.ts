import { messageOf } from "../../../common/message-of.js";
import { InputError } from "../../../common/problem.js";
import { readText } from "../../../common/read-text.js";
import type { PolicyContext } from "../policy-context.js";
import { repeat } from "../repeat.js";
import type { ProviderConfig } from "./auth-config.js";
import { fetchKeys } from "./fetch-keys.js";
import { parseKeys } from "./parse-keys.js";
import { type Keys, Provider } from "./provider.js";
import { RotatingKeys } from "./rotating-keys.js";

/** How often keys that have never been read are tried again. */
const FIRST_READ_INTERVAL = 2000;

/** A bad key or key file stops the start. A JWKS URL that does not answer is only logged. */
export async function loadProvider(
  config: ProviderConfig,
  index: number,
  context: PolicyContext,
): Promise<Provider> {
  const name = `auth.providers[${index}]`;
  const namesService = config.audience || Object.keys(config.claims).length > 0;
  if (config.jwks_url && !(config.issuer && namesService)) {
    context.logger.warn(
      `"${name}" lacks an issuer or an audience, so it accepts tokens meant for other services`,
    );
  }
  try {
    return new Provider(config, await loadKeys(config, name, context));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError({
      message: `The key of "${name}" cannot be used. ${messageOf(error)}`,
      place: context.placeOf(["auth", "providers", index, config.key ? "key" : "key_file"]),
    });
  }
}

async function loadKeys(
  config: ProviderConfig,
  name: string,
  context: PolicyContext,
): Promise<Keys> {
  const { secret, key, key_file, jwks_url } = config;
  if (secret) {
    const bytes = new TextEncoder().encode(secret);
    return { current: () => bytes };
  }
  if (key) return { current: parseKeys(key) };

  const read = (): Promise<string> =>
    jwks_url ? fetchKeys(jwks_url) : readText(context.resolvePath(key_file ?? ""));
  const keys: RotatingKeys = new RotatingKeys(read, (reason) => {
    const effect = keys.current
      ? "The last good ones stay"
      : "Its tokens get 503, and /ready is off";
    context.logger.warn({ reason }, `Cannot read the keys of "${name}". ${effect}.`);
  });
  await (jwks_url ? keys.refresh() : keys.load());
  repeat(config.refresh, () => keys.refresh(), context);
  // A gateway that is not ready gets no tokens, which would have it look again.
  if (!keys.current) repeat(FIRST_READ_INTERVAL, () => keys.current ?? keys.refresh(), context);
  return keys;
}
