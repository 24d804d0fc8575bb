import { readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { extname, join } from "node:path";
import { assetFolder } from "./asset-folder.js";

const TYPES: Record<string, string> = {
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** Answers with a browser file that the build made. `name` must come from a fixed list. */
export function sendAsset(name: string, response: ServerResponse, cacheControl: string): void {
  const headers = { "content-type": TYPES[extname(name)], "cache-control": cacheControl };
  readFile(join(assetFolder(), name)).then(
    (bytes) => response.writeHead(200, headers).end(bytes),
    () => response.writeHead(500).end(`${name} is missing from this build of Sennit.`),
  );
}
