import type { IncomingHttpHeaders } from "node:http";
import { GRAPHQL_JSON } from "../http/negotiate.js";

/** A response whose headers are put together only if something reads them. Most never are. */
export class InProcessResponse {
  #headers: IncomingHttpHeaders | undefined;
  readonly #requestId: string;
  readonly #lines: readonly (readonly [name: string, value: string])[];

  constructor(
    readonly status: number,
    readonly body: Uint8Array,
    requestId: string,
    lines: readonly (readonly [name: string, value: string])[],
  ) {
    this.#requestId = requestId;
    this.#lines = lines;
  }

  /** As an HTTP client gives them: by lower-case name, with a list for a name that is repeated. */
  get headers(): IncomingHttpHeaders {
    if (this.#headers) return this.#headers;
    const own = new Map<string, string | string[]>();
    for (const [written, value] of this.#lines) {
      const name = written.toLowerCase();
      const earlier = own.get(name);
      own.set(name, earlier === undefined ? value : [earlier, value].flat());
    }
    const usual = { "content-type": GRAPHQL_JSON, "x-request-id": this.#requestId };
    this.#headers = { ...usual, ...Object.fromEntries(own) };
    return this.#headers;
  }
}
