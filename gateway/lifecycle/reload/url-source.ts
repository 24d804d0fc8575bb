import { endpointOf } from "../../../common/endpoint.js";
import { InputError } from "../../../common/problem.js";
import { decodeText } from "../../../common/read-text.js";
import { isSendable } from "../../upstream/headers/header-names.js";
import { bodyOf, fetchWithSecrets, reasonOf } from "./fetch-with-secrets.js";
import type { SupergraphSource } from "./supergraph-source.js";

const TIMEOUT_MS = 30_000;
const LARGEST_MB = 128;

/** Polls a URL, with `If-None-Match` when the server gives an `ETag`. */
export function urlSource(
  url: string,
  headers: Readonly<Record<string, string>>,
): SupergraphSource {
  if (!URL.canParse(url)) throw new InputError({ message: "The supergraph's URL is not valid." });
  for (const [header, value] of Object.entries(headers)) {
    if (isSendable(value.trim())) continue;
    // `fetch` would refuse it too, in an error that quotes the value.
    const message = `"supergraph.headers.${header}" must be one line of Latin-1 text.`;
    throw new InputError({ message });
  }
  const { origin, path, headers: credentials } = endpointOf(url);
  // The query string of a signed URL is a secret.
  const name = origin + new URL(url).pathname;
  const secrets = { ...headers, ...credentials };
  let last: { etag: string; sdl: string } | undefined;

  async function download(): Promise<string> {
    const response = await fetchWithSecrets(new URL(origin + path), secrets, {
      headers: last ? { "if-none-match": last.etag } : {},
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (response.status === 304 && last) return last.sdl;
    const bytes = await bodyOf(response, LARGEST_MB);
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    const sdl = decodeText(bytes, name);
    const etag = response.headers.get("etag");
    last = etag === null ? undefined : { etag, sdl };
    return sdl;
  }

  const read = (): Promise<string> =>
    download().catch((error: Error) => {
      if (error instanceof InputError) throw error;
      const message = `Cannot fetch the supergraph: ${reasonOf(error)}.`;
      throw new InputError({ message, place: { file: name } });
    });
  return { name, interval: 10_000, read };
}
