import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { CloseCode } from "graphql-ws";
import { WebSocket, WebSocketServer } from "ws";
import type { Host } from "../host.js";
import type { Limits } from "../limits.js";
import { overLimit } from "../over-limit.js";
import { Refusal } from "../refusal.js";
import { headersSize } from "../request-in-flight.js";
import { ClientSocket } from "./client-socket.js";
import type { Dialect } from "./dialect.js";
import { GRAPHQL_WS_DIALECT } from "./graphql-ws-dialect.js";
import { WebSocketConnection } from "./websocket-connection.js";

const MESSAGE_TOO_BIG = 1009;
/** About what the objects of a connection take, besides its TCP socket. */
const CONNECTION_BYTES = 6 * 1024;

/** Turns HTTP upgrades into connections. This module loads when the first one is asked for. */
export class WebSocketEndpoint {
  private readonly server: WebSocketServer;
  /** A client that offers several gets the first. */
  private readonly dialects: readonly Dialect[];
  private hasWarned = false;

  constructor(private readonly host: Host) {
    const { legacyDialect } = host.features;
    this.dialects = legacyDialect ? [GRAPHQL_WS_DIALECT, legacyDialect] : [GRAPHQL_WS_DIALECT];
    this.server = new WebSocketServer({
      noServer: true,
      handleProtocols: (offered) => this.chooseSubprotocol(offered),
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
      const dialect = this.dialects.find(({ subprotocol }) => subprotocol === webSocket.protocol);
      const client = new ClientSocket(this.host, webSocket, dialect ?? GRAPHQL_WS_DIALECT);
      new WebSocketConnection(this.host, client, peer).open(socket);
      if (client.memory.tryTake(size) && !dialect) {
        client.cutOff(CloseCode.SubprotocolNotAcceptable, "Subprotocol not acceptable");
      }
    });
  }

  /** Drops the connections that are left. */
  terminate(): void {
    for (const client of this.server.clients) client.terminate();
  }

  private chooseSubprotocol(offered: ReadonlySet<string>): string | false {
    const dialect = this.dialects.find(({ subprotocol }) => offered.has(subprotocol));
    // Such a client shows its user only that the handshake failed.
    if (!dialect && offered.has("graphql-ws") && !this.hasWarned) {
      this.hasWarned = true;
      const message =
        'A client asked for the older WebSocket protocol. Set "legacy_websocket" to serve it.';
      this.host.logger.warn({ setting: "legacy_websocket" }, message);
    }
    return dialect?.subprotocol ?? false;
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
