import type { IncomingMessage } from "node:http";
import type { HttpDetails } from "../service.js";

export function httpDetails(request: IncomingMessage, refusalStatus: number): HttpDetails {
  const { method = "GET", url = "/", httpVersion: version } = request;
  return { method, url, version, isSecure: "encrypted" in request.socket, refusalStatus };
}
