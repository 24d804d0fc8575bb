import { messageOf } from "../../../common/message-of.js";

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MOST_REDIRECTS = 10;

interface Options {
  readonly headers: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
  /** Refuses a redirect from `https` to `http`. */
  readonly keepsTls?: boolean;
}

/**
 * A GET that follows redirects, and sends `secrets` only to the first origin. `fetch` alone would
 * take a registry's key along to wherever it points.
 */
export async function fetchWithSecrets(
  first: URL,
  secrets: Readonly<Record<string, string>>,
  { headers, signal, keepsTls }: Options,
): Promise<Response> {
  let url = first;
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const all = url.origin === first.origin ? { ...secrets, ...headers } : headers;
    const response = await fetch(url, { headers: all, signal, redirect: "manual" });
    const location = response.headers.get("location");
    if (!REDIRECTS.has(response.status) || location === null) return response;
    await response.body?.cancel();
    const hadTls = url.protocol === "https:";
    url = new URL(location, url);
    if (keepsTls && hadTls && url.protocol === "http:") {
      throw new Error("it redirects from https to http");
    }
    if (!/^https?:$/.test(url.protocol) || url.username || url.password) {
      throw new Error("it redirects to something other than a plain HTTP URL");
    }
  }
  throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
}

export async function bodyOf({ body }: Response, mostMegabytes: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > mostMegabytes * 1024 ** 2) throw new Error(`it is over ${mostMegabytes} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** `fetch` says only "fetch failed". Its cause has a message, or a code if several addresses failed. */
export function reasonOf(error: unknown): string {
  const cause = (error as Error).cause ?? error;
  return messageOf(cause) || (cause as NodeJS.ErrnoException).code || messageOf(error);
}
