import type { IncomingHttpHeaders } from "node:http";
import { util } from "undici";
import type { SubgraphResponse } from "../executor/send-fetch.js";

/** A response whose headers become strings only if something reads them. Most never are. */
export class RawResponse implements SubgraphResponse {
  #parsed: IncomingHttpHeaders | undefined;
  readonly #lines: Buffer[];

  /** @param lines Names and values in turn. */
  constructor(
    readonly status: number,
    lines: Buffer[],
    readonly body: Uint8Array,
  ) {
    this.#lines = lines;
  }

  get headers(): IncomingHttpHeaders {
    this.#parsed ??= util.parseHeaders(this.#lines);
    return this.#parsed;
  }
}

/** The values of a header among a response's names and values, joined by commas. */
export function headerIn(lines: readonly Buffer[], lowerCaseName: string): string {
  let values = "";
  for (let index = 0; index < lines.length; index += 2) {
    const name = lines[index];
    if (name?.length !== lowerCaseName.length || !isName(name, lowerCaseName)) continue;
    values += `${values && ","}${lines[index + 1]}`;
  }
  return values;
}

function isName(name: Buffer, lowerCaseName: string): boolean {
  for (let at = 0; at < name.length; at++) {
    if (((name[at] ?? 0) | 0x20) !== lowerCaseName.charCodeAt(at)) return false;
  }
  return true;
}
