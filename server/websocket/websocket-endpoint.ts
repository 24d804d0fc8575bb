import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, handleProtocols } from "graphql-ws";
import { WebSocket, WebSocketServer } from "ws";
import type { Host } from "../host.js";
import type { Limits } from "../limits.js";
import { overLimit } from "../over-limit.js";
import { Refusal } from "../refusal.js";
import { headersSize } from "../request-in-flight.js";
import { ClientSocket } from "./client-socket.js";
import { WebSocketConnection } from "./websocket-connection.js";

const MESSAGE_TOO_BIG = 1009;
/** About what the objects of a connection take, besides its TCP socket. */
const CONNECTION_BYTES = 6 * 1024;

/** Turns HTTP upgrades into connections. This module loads when the first one is asked for. */
export class WebSocketEndpoint {
  private readonly server: WebSocketServer;

  constructor(private readonly host: Host) {
    this.server = new WebSocketServer({
      noServer: true,
      handleProtocols,
      WebSocket: socketClass(host.limits),
      // A message somewhat past the limit is still read, so that only its operation is refused.
      maxPayload: 2 * host.limits.max_request_size + 65_536,
      // Pongs go through the connection, which bounds what waits for a client.
      autoPong: false,
    });
  }

  /** Throws a `Refusal` if the client may not connect. */
  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { cors, traffic } = this.host;
    const headers = cors.admitWebSocket(request.headers);
    if (!headers) {
      const message = "Pages of this origin may not connect.";
      throw Refusal.overLimit("ORIGIN_NOT_ALLOWED", message, "cors.origins", 403);
    }
    traffic.checkRoom(traffic.sockets);
    const peer = { headers, address: request.socket.remoteAddress, connectionParams: undefined };
    const size = CONNECTION_BYTES + headersSize(request.rawHeaders);
    this.server.handleUpgrade(request, socket, head, (webSocket: WebSocket) => {
      const client = new ClientSocket(this.host, webSocket);
      new WebSocketConnection(this.host, client, peer).open(socket);
      if (client.memory.tryTake(size) && webSocket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL) {
        client.cutOff(CloseCode.SubprotocolNotAcceptable, "Subprotocol not acceptable");
      }
    });
  }

  /** Drops the connections that are left. */
  terminate(): void {
    for (const client of this.server.clients) client.terminate();
  }
}

/** `ws` closes a socket by itself when a message passes `maxPayload`, and gives no reason. */
function socketClass(limits: Limits): typeof WebSocket {
  const tooBig = overLimit("max_request_size", limits).message;
  return class extends WebSocket {
    override close(code?: number, reason?: string | Buffer): void {
      super.close(code, code === MESSAGE_TOO_BIG ? (reason ?? tooBig) : reason);
    }
  } as typeof WebSocket;
}
