import type { Duplex } from "node:stream";
import { stringifyJson } from "../../common/json.js";
import { STATUS_CODES } from "../../common/node-http.js";
import { PLAIN_JSON } from "../http/negotiate.js";
import type { Refusal } from "../refusal.js";

/** Answers a WebSocket handshake with an HTTP error, and closes its socket. */
export function refuseUpgrade(socket: Duplex, { errors, status = 400 }: Refusal): void {
  const body = stringifyJson({ errors });
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    "connection: close",
    `content-type: ${PLAIN_JSON}`,
    `content-length: ${Buffer.byteLength(body)}`,
  ];
  socket.end(`${head.join("\r\n")}\r\n\r\n${body}`, () => socket.destroy());
}
