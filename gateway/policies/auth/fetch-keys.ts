import { endpointOf } from "../../../common/endpoint.js";
import { bodyOf, fetchWithSecrets, reasonOf } from "../../lifecycle/reload/fetch-with-secrets.js";

const TIMEOUT_MS = 5000;
const LARGEST_MB = 4;

/** The text of a JWKS. It rejects with the cause, and without the URL's password or query. */
export async function fetchKeys(url: string): Promise<string> {
  const { origin, path, headers } = endpointOf(url);
  try {
    const response = await fetchWithSecrets(new URL(origin + path), headers, {
      headers: { accept: "application/json, application/jwk-set+json" },
      signal: AbortSignal.timeout(TIMEOUT_MS),
      // Whoever could change the keys on their way could sign tokens.
      keepsTls: true,
    });
    const text = new TextDecoder().decode(await bodyOf(response, LARGEST_MB));
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    if (!isKeySet(text)) {
      const type = response.headers.get("content-type") ?? "of no type";
      throw new Error(`the answer (${type}) is not a JWKS, which is JSON with a list of "keys"`);
    }
    return text;
  } catch (error) {
    throw new Error(`${origin}${new URL(url).pathname}: ${reasonOf(error)}`);
  }
}

function isKeySet(text: string): boolean {
  try {
    return Array.isArray(JSON.parse(text).keys);
  } catch {
    return false;
  }
}
