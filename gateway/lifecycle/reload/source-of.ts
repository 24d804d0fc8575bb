import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "../../../common/problem.js";
import { readText } from "../../../common/read-text.js";
import { stampOfFiles } from "../../../common/stamp-of-files.js";
import type { SupergraphSource } from "./supergraph-source.js";
import { uplinkSource } from "./uplink-source.js";
import { urlSource } from "./url-source.js";

interface UrlSettings {
  readonly headers?: Readonly<Record<string, string>>;
  readonly fallback_urls?: readonly string[];
}

/** Tells SDL text, a file, a URL and a graph in GraphOS apart. */
export function sourceOf(
  supergraph: string | URL | SupergraphSource,
  { headers = {}, fallback_urls }: UrlSettings,
): SupergraphSource {
  if (typeof supergraph !== "string" && !(supergraph instanceof URL)) return supergraph;
  const text = String(supergraph);
  if (/^https?:\/\//i.test(text)) return urlSource(text, headers, fallback_urls);
  if (text.startsWith("apollo:")) {
    if (!fallback_urls?.length) return uplinkSource(text);
    const message =
      '"supergraph.fallback_urls" are mirrors of a URL. List those of Uplink in APOLLO_UPLINK_ENDPOINTS.';
    throw new InputError({ message });
  }
  if (text.startsWith("file://")) return fileSource(fileURLToPath(text));
  if (!/[{\n]/.test(text) || existsSync(text)) return fileSource(text);
  return { name: "supergraph", interval: 0, read: async () => text };
}

function fileSource(file: string): SupergraphSource {
  let stamp: string | undefined;
  return {
    name: file,
    interval: 1000,
    async read() {
      // The stamp comes first, so that a write during the read shows at the next look.
      const before = await stampOfFiles([file]);
      // A read that fails is tried again, since its cause, such as a permission, may pass.
      stamp = undefined;
      const sdl = await readText(file);
      stamp = before;
      return sdl;
    },
    mayHaveChanged: async () => stamp !== (await stampOfFiles([file])),
  };
}
