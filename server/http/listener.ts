import { once } from "node:events";
import type { IncomingMessage, RequestListener, Server, ServerOptions } from "node:http";
import { type AddressInfo, isIPv6, Server as NetServer } from "node:net";
import type { Duplex } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../../common/message-of.js";
import { createServer } from "../../common/node-http.js";
import { InputError } from "../../common/problem.js";
import type { MemoryBudget } from "../memory/memory-budget.js";
import { OpenSockets } from "./open-sockets.js";

export interface Address {
  /** 127.0.0.1 if left out. */
  readonly host?: string;
  /** 4000 if left out. 0 picks a free port. */
  readonly port?: number;
}

export type UpgradeListener = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

/** What makes a listener speak TLS. */
export interface SecurePort {
  /** What a connection takes beyond a plain one. */
  readonly connectionBytes: number;
  createServer(options: ServerOptions, handler: RequestListener, sockets: OpenSockets): Server;
  /** For the connections that the HTTP/1.1 server does not know of. New ones have yet to ask. */
  closeIdle(withNew: boolean): void;
}

/** Longer than the minute for which load balancers keep a connection, so that they close first. */
const KEEP_ALIVE_MS = 65_000;
/** Node's own default. */
const REQUEST_MS = 300_000;
/** When draining, how long a request that is already on its way to an idle socket may take. */
const IDLE_GRACE_MS = 100;
/** A client that has only just connected is surely about to ask, so it gets longer. */
const FIRST_REQUEST_GRACE_MS = 500;
/** Clients that keep coming cannot keep the port open for longer than this. */
const LONGEST_BACKLOG_MS = 200;

const REASONS: Record<string, string> = {
  EADDRINUSE: "The port is in use. Stop what is using it, or choose another port.",
  EACCES: "There is no permission to use this port.",
  EADDRNOTAVAIL: "The address is not one of this machine's.",
  ENOTFOUND: "The host name is not known.",
};

/** An HTTP server that explains why it cannot listen, and closes without losing a request. */
export class Listener {
  private readonly server: Server;
  private readonly sockets: OpenSockets;
  /** Requests wait for this, or their clients would come back and keep the backlog full. */
  private closingPort: Promise<void> | undefined;

  constructor(
    handler: RequestListener,
    onWebSocket?: UpgradeListener,
    memory?: MemoryBudget,
    private readonly tls?: SecurePort,
  ) {
    this.sockets = new OpenSockets(memory, tls?.connectionBytes);
    const options = { keepAliveTimeout: KEEP_ALIVE_MS };
    const onRequest: RequestListener = (request, response) => {
      this.sockets.useFor(response);
      if (this.closingPort) void this.closingPort.then(() => handler(request, response));
      else handler(request, response);
    };
    this.server =
      tls?.createServer(options, onRequest, this.sockets) ?? createServer(options, onRequest);
    this.server.on("connection", (socket) => this.sockets.add(socket));
    // `listen` reports its own errors. A later one is a failed accept, and must not end the process.
    this.server.on("error", () => {});
    if (!onWebSocket) return;
    this.server.on("upgrade", (request, socket, head) => {
      const wanted = request.headers.upgrade?.toLowerCase() === "websocket";
      if (!wanted) return this.declineUpgrade(request, socket, head);
      this.sockets.handOver(request.socket);
      onWebSocket(request, socket, head);
    });
  }

  /** Node closes a connection whose request takes five minutes to arrive. This adds to that time. */
  allowLongerRequests(extraMs: number): void {
    this.server.requestTimeout = REQUEST_MS + extraMs;
  }

  /** Resolves to the origin, such as `http://127.0.0.1:4000`. */
  async listen({ host = "127.0.0.1", port = 4000 }: Address = {}): Promise<string> {
    const name = isIPv6(host) ? `[${host}]` : host;
    try {
      await once(this.server.listen({ host, port, backlog: 4096 }), "listening");
    } catch (error) {
      const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
      throw new InputError({ message: `Cannot listen on ${name}:${port}. ${reason}` });
    }
    return `${this.tls ? "https" : "http"}://${name}:${(this.server.address() as AddressInfo).port}`;
  }

  /** Takes no more connections, and ends each one when it is idle or after `graceMs`. */
  async close(graceMs = 30_000): Promise<void> {
    if (!this.server.listening) return;
    this.closingPort = this.acceptBacklog();
    await this.closingPort;
    this.closingPort = undefined;
    const closedAt = performance.now();
    // A busy process has to read what has arrived before it can tell which sockets are idle.
    const sweep = (): unknown => setImmediate(() => this.closeIdleSockets(closedAt));
    const sweeper = setInterval(sweep, IDLE_GRACE_MS);
    const deadline = setTimeout(() => {
      for (const socket of this.sockets.all()) socket.destroy();
    }, graceMs);
    // The HTTP server's own `close` resets idle sockets at once, under any request on its way.
    await new Promise((resolve) => NetServer.prototype.close.call(this.server, resolve));
    clearInterval(sweeper);
    clearTimeout(deadline);
    this.server.close();
  }

  /** Closing the port resets the connections that wait there, and Node accepts one in each turn. */
  private async acceptBacklog(): Promise<void> {
    const deadline = performance.now() + LONGEST_BACKLOG_MS;
    let hasAccepted = true;
    const onConnection = (): void => {
      hasAccepted = true;
    };
    this.server.on("connection", onConnection);
    // The first turn may be the rest of one that has already looked.
    await nextTurn();
    while (hasAccepted && performance.now() < deadline) {
      hasAccepted = false;
      await nextTurn();
    }
    this.server.off("connection", onConnection);
  }

  private closeIdleSockets(closedAt: number): void {
    const sockets = [...this.sockets.all()];
    const isLate = performance.now() - closedAt >= FIRST_REQUEST_GRACE_MS;
    if (isLate) for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    this.tls?.closeIdle(isLate);
    // Node takes a socket for idle while the end of its response is still being sent.
    if (sockets.every((socket) => socket.writableLength === 0)) this.server.closeIdleConnections();
  }

  /**
   * Java's and curl's clients offer `Upgrade: h2c` on ordinary requests. Node has let go of the
   * socket by now, so it gets the request again without the offer.
   */
  private declineUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const lines = [`${request.method} ${request.url} HTTP/${request.httpVersion}`];
    for (const [name, values = []] of Object.entries(request.headersDistinct)) {
      if (name !== "upgrade") lines.push(...values.map((value) => `${name}: ${value}`));
    }
    socket.unshift(Buffer.concat([Buffer.from(`${lines.join("\r\n")}\r\n\r\n`, "latin1"), head]));
    this.server.emit(this.tls ? "secureConnection" : "connection", socket);
  }
}
