import type { Socket } from "node:net";
import { type buildConnector, Dispatcher, Pool } from "undici";
import type { TlsFiles } from "../../../server/tls/tls-files.js";
import { headerLines } from "./header-lines.js";
import { Http2Pool } from "./http2-pool.js";
import { openSocket, proxyHeaders } from "./open-socket.js";
import type { PoolBounds, Route } from "./route.js";

const TLS_BYTES = 48 * 1024;
const FOR_STREAMS: PoolBounds = { max_connections: Infinity, max_connection_age: 300_000 };

export class OriginRoute implements Route {
  readonly streams: Dispatcher;
  readonly connectionBytes: number;
  private readonly isSecure: boolean;

  constructor(
    private readonly origin: URL,
    private readonly files: TlsFiles,
    private readonly proxy: URL | undefined,
    private readonly http2: boolean | "only",
  ) {
    this.isSecure = origin.protocol === "https:";
    this.connectionBytes = this.isSecure ? TLS_BYTES : 0;
    const options = { connect: this.connect, pipelining: 0, headersTimeout: 0, bodyTimeout: 0 };
    this.streams = this.poolOver(new Pool(origin.origin, options), FOR_STREAMS);
  }

  readonly connect: buildConnector.connector = (_address, done) => {
    const { proxy, isSecure } = this;
    // Many proxies give tunnels only to port 443, so plain requests are sent to the proxy itself.
    (proxy && !isSecure ? openSocket(proxy) : this.openSocket()).then(
      (socket) => done(null, socket),
      (error) => done(error, null),
    );
  };

  readonly createConnection: Route["createConnection"] = (_options, done) => {
    this.openSocket().then((socket) => done(null, socket), done);
  };

  private openSocket(ALPNProtocols = ["http/1.1"]): Promise<Socket> {
    const tls = { secureContext: this.files.current.context, ALPNProtocols };
    return openSocket(this.origin, { proxy: this.proxy, tls });
  }

  poolOver(http1: Dispatcher, bounds: PoolBounds): Dispatcher {
    const { origin, proxy, http2, isSecure } = this;
    if (http2 === "only") return new Http2Pool(origin, () => this.openSocket(["h2"]), bounds);
    if (!isSecure) return proxy ? new ThroughProxy(http1, origin, proxy) : http1;
    const open = (): Promise<Socket> => this.openSocket(["h2", "http/1.1"]);
    return http2 ? new Http2Pool(origin, open, bounds, http1) : http1;
  }

  close(): void {
    void this.streams.destroy();
  }
}

/** Addresses each request in full, as a proxy needs it. */
class ThroughProxy extends Dispatcher {
  private readonly lines: string[];

  constructor(
    private readonly pool: Dispatcher,
    private readonly origin: URL,
    proxy: URL,
  ) {
    super();
    this.lines = Object.entries(proxyHeaders(proxy)).flat();
  }

  override dispatch(
    options: Dispatcher.DispatchOptions,
    handler: Dispatcher.DispatchHandler,
  ): boolean {
    // In place, since its owner takes the body away when it gives up.
    options.path = this.origin.origin + options.path;
    options.headers = headerLines(options.headers).concat(this.lines);
    return this.pool.dispatch(options, handler);
  }

  override destroy(): Promise<void> {
    return this.pool.destroy();
  }
}
