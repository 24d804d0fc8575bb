// Node's HTTP/2 requests and responses are nearly those of HTTP/1.1. These close the gaps, so that
// one handler serves both.
import type { IncomingHttpHeaders, OutgoingHttpHeaders } from "node:http";
import { Http2ServerRequest, Http2ServerResponse } from "node:http2";
import { validateHeaderName, validateHeaderValue } from "../../common/node-http.js";

/** HTTP/2 forbids these (RFC 9113, section 8.2.2). */
const CONNECTION_SPECIFIC =
  /^(?:connection|keep-alive|proxy-connection|te|transfer-encoding|upgrade|http2-settings)$/;

export class Http2Request extends Http2ServerRequest {
  plainHeaders: IncomingHttpHeaders | undefined;
}

// Node's types have these accessors as fields, which a class may not override.
Object.defineProperties(Http2Request.prototype, {
  httpVersion: { value: "2" },
  headers: {
    /** With `host`, and without the pseudo-headers, which rules and plugins must not pass on. */
    get(): IncomingHttpHeaders {
      this.plainHeaders ??= withoutPseudo(
        Reflect.get(Http2ServerRequest.prototype, "headers", this),
      );
      return this.plainHeaders;
    },
  },
});

export class Http2Response extends Http2ServerResponse {
  override setHeader(name: string, value: number | string | readonly string[]): this {
    if (this.admits(name.toLowerCase(), value)) super.setHeader(name, value);
    return this;
  }

  /** As over HTTP/1.1, an invalid header throws before anything has changed. */
  override writeHead(status: number, given?: unknown): this {
    const list = Array.isArray(given) ? given : Object.entries(given ?? {}).flat();
    const headers: OutgoingHttpHeaders = Object.create(null);
    for (let at = 0; at < list.length; at += 2) {
      const [name, value] = [list[at].toLowerCase(), list[at + 1]];
      validateHeaderName(name);
      validateHeaderValue(name, value);
      if (!this.admits(name, value)) continue;
      const earlier = headers[name];
      // Node refuses a second line of many headers, and only cookies cannot share a line.
      if (earlier === undefined) headers[name] = value;
      else headers[name] = name === "set-cookie" ? [earlier, value].flat() : `${earlier}, ${value}`;
    }
    return super.writeHead(status, headers);
  }

  /** Without an error, the client would take the part that it has for the whole. */
  override destroy(error = new Error("The response was given up.")): this {
    super.destroy(error);
    return this;
  }

  private admits(name: string, value: unknown): boolean {
    // HTTP/2 says this with GOAWAY. The streams that are open go on.
    if (name === "connection" && value === "close") this.stream.session?.close();
    return !CONNECTION_SPECIFIC.test(name);
  }
}

Object.defineProperties(Http2Response.prototype, {
  statusMessage: { value: "", writable: true },
  destroyed: {
    get(): boolean {
      return this.stream.destroyed;
    },
  },
});

function withoutPseudo(all: IncomingHttpHeaders): IncomingHttpHeaders {
  const headers: IncomingHttpHeaders = {};
  for (const name in all) if (name[0] !== ":") headers[name] = all[name];
  if (all[":authority"]) headers.host = String(all[":authority"]);
  return headers;
}
