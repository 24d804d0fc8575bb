import { endpointOf } from "../../../common/endpoint.js";
import { InputError } from "../../../common/problem.js";
import { decodeText } from "../../../common/read-text.js";
import { Endpoints } from "../../registry/endpoints.js";
import { isSendable } from "../../upstream/headers/header-names.js";
import { bodyOf, fetchWithSecrets, reasonOf } from "./fetch-with-secrets.js";
import type { SupergraphSource } from "./supergraph-source.js";

const LARGEST_MB = 128;

interface Download {
  readonly name: string;
  read(timeout: number): Promise<string>;
}

/** Polls a URL, and its mirrors when it fails. */
export function urlSource(
  url: string,
  headers: Readonly<Record<string, string>>,
  mirrors: readonly string[] = [],
): SupergraphSource {
  const first = downloadOf(url, headers);
  const all = new Endpoints([first, ...mirrors.map((mirror) => downloadOf(mirror, headers))]);
  const read = (): Promise<string> => all.ask((download, timeout) => download.read(timeout));
  return { name: first.name, interval: 10_000, read };
}

/** Sends `If-None-Match` when the server has given an `ETag`. */
function downloadOf(url: string, headers: Readonly<Record<string, string>>): Download {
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

  async function download(timeout: number): Promise<string> {
    const response = await fetchWithSecrets(new URL(origin + path), secrets, {
      headers: last ? { "if-none-match": last.etag } : {},
      signal: AbortSignal.timeout(timeout),
    });
    if (response.status === 304 && last) return last.sdl;
    const bytes = await bodyOf(response, LARGEST_MB);
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    const sdl = decodeText(bytes, name);
    const etag = response.headers.get("etag");
    last = etag === null ? undefined : { etag, sdl };
    return sdl;
  }

  const read = (timeout: number): Promise<string> =>
    download(timeout).catch((error: Error) => {
      if (error instanceof InputError) throw error;
      const message = `Cannot fetch the supergraph: ${reasonOf(error)}.`;
      throw new InputError({ message, place: { file: name } });
    });
  return { name, read };
}
