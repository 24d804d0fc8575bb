/**
 * Sends requests over HTTP/2, many at once on a connection.
 *
 * Requests wait in order for a connection with a free stream, and another is opened when all are
 * full. If the server chooses HTTP/1.1, they go to that pool for a while.
 *
 * undici's own HTTP/2 will not do: it sends one POST at a time, and fails those in flight at a GOAWAY,
 * which nginx sends after every thousand requests.
 */
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { Dispatcher } from "undici";
import { Http2Connection } from "./http2-connection.js";
import { type Exchange, isWhole, sendOnStream } from "./http2-stream.js";
import type { PoolBounds } from "./route.js";

/** How long a server's choice of HTTP/1.1 is believed. */
const HTTP1_MS = 300_000;

export class Http2Pool extends Dispatcher {
  private readonly connections = new Set<Http2Connection>();
  private readonly waiting: Exchange[] = [];
  private running = 0;
  private isConnecting = false;
  private isDestroyed = false;
  private http1Until = 0;

  /** @param http1 Without it, the server is taken to speak HTTP/2. */
  constructor(
    private readonly origin: URL,
    private readonly openSocket: () => Promise<Socket>,
    private readonly bounds: PoolBounds,
    private readonly http1?: Dispatcher,
  ) {
    super();
  }

  override dispatch(
    options: Dispatcher.DispatchOptions,
    handler: Dispatcher.DispatchHandler,
  ): boolean {
    this.waiting.push({ options, handler, refusals: 0 });
    this.sendWaiting();
    return true;
  }

  override async destroy(): Promise<void> {
    this.isDestroyed = true;
    for (const connection of this.connections) connection.destroy();
    this.sendWaiting();
    await this.http1?.destroy();
  }

  private sendWaiting(): void {
    const { waiting, http1 } = this;
    if (this.isDestroyed) this.failWaiting(new Error("The gateway is closing."));
    if (http1 && performance.now() < this.http1Until) {
      for (const { options, handler } of waiting.splice(0)) http1.dispatch(options, handler);
    }
    while (waiting.length > 0 && this.running < this.bounds.max_connections) {
      const exchange = waiting[0] as Exchange;
      const connection = this.connectionFor(exchange);
      if (!connection) return void this.addConnection();
      waiting.shift();
      this.running++;
      sendOnStream(connection, exchange, (isRefused) => {
        this.running--;
        if (isRefused) waiting.unshift(exchange);
        this.sendWaiting();
      });
    }
  }

  /** A request with files could not be repeated if another's GOAWAY crossed it, so it goes alone. */
  private connectionFor({ options }: Exchange): Http2Connection | undefined {
    const shares = isWhole(options.body) || !options.body;
    for (const connection of this.connections) {
      if (connection.hasRoom && (shares || connection.streams === 0)) return connection;
    }
    return undefined;
  }

  private async addConnection(): Promise<void> {
    if (this.isConnecting) return;
    this.isConnecting = true;
    try {
      await this.adopt(await this.openSocket());
    } catch (error) {
      this.isConnecting = false;
      // A server that takes no more connections still serves those that it has.
      if (this.running === 0 || ![...this.connections].some(({ isRetired }) => !isRetired)) {
        this.failWaiting(error as Error);
      }
      return;
    }
    this.isConnecting = false;
    this.sendWaiting();
  }

  private async adopt(socket: Socket): Promise<void> {
    if (this.http1 && (socket as TLSSocket).alpnProtocol !== "h2") {
      socket.end();
      socket.resume().unref();
      this.http1Until = performance.now() + HTTP1_MS;
      return;
    }
    const connection = new Http2Connection(this.origin, socket, this.bounds.max_connection_age);
    this.connections.add(connection);
    socket.on("close", () => this.connections.delete(connection));
    if (this.isDestroyed) connection.destroy();
    await connection.whenReady();
  }

  private failWaiting(error: Error): void {
    for (const { handler } of this.waiting.splice(0)) handler.onError?.(error);
  }
}
