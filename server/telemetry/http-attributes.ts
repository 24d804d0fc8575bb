// The attributes of OpenTelemetry's conventions for HTTP. A query string is left out: a client's
// holds documents and variables, and a subgraph's may hold a key.
import type { Attributes } from "@opentelemetry/api";
import type { Caller } from "../service.js";

const KNOWN_METHODS = /^(?:GET|HEAD|POST|PUT|DELETE|CONNECT|OPTIONS|TRACE|PATCH)$/;
/** For what a client chooses. */
const LONGEST_TEXT = 256;

/** For a request that this process serves. One on a WebSocket has no method, path or status. */
export function serverAttributes({ http, headers, address }: Caller): Attributes {
  const host = `http://${headers.host?.slice(0, LONGEST_TEXT)}`;
  const server = headers.host && URL.canParse(host) ? new URL(host) : undefined;
  const common = {
    "server.address": server && addressOf(server),
    "server.port": server?.port ? Number(server.port) : undefined,
    "client.address": address,
    "network.peer.address": address,
    "user_agent.original": headers["user-agent"]?.slice(0, LONGEST_TEXT),
  };
  if (!http) return { ...common, "network.protocol.name": "websocket" };
  const isKnown = KNOWN_METHODS.test(http.method);
  return {
    ...common,
    "http.request.method": isKnown ? http.method : "_OTHER",
    "http.request.method_original": isKnown ? undefined : http.method,
    "url.path": http.url.slice(0, LONGEST_TEXT).split("?", 1)[0],
    "url.scheme": http.isSecure || headers["x-forwarded-proto"] === "https" ? "https" : "http",
    "network.protocol.version": http.version,
  };
}

/** For a POST to `url`. Nothing, if that is not an HTTP URL. */
export function clientAttributes(url: string): Attributes {
  if (!/^https?:/i.test(url) || !URL.canParse(url)) return {};
  const parsed = new URL(url);
  return {
    "http.request.method": "POST",
    "url.full": parsed.origin + parsed.pathname,
    "server.address": addressOf(parsed),
    "server.port": Number(parsed.port || (parsed.protocol === "https:" ? 443 : 80)),
  };
}

function addressOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, "");
}
