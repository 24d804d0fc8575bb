import type { RequestListener, Server, ServerOptions } from "node:http";
import { createServer } from "node:https";
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import type { SecurePort } from "../http/listener.js";
import type { OpenSockets } from "../http/open-sockets.js";
import type { Limits } from "../limits.js";
import { Http2Connections } from "./http2-connections.js";
import type { TlsFileNames } from "./tls-config.js";
import { TlsFiles, type TlsHost } from "./tls-files.js";

const HANDSHAKE_MS = 10_000;

export async function openTlsPort(
  names: TlsFileNames,
  limits: Limits,
  host: TlsHost,
): Promise<SecurePort> {
  return new TlsPort(await TlsFiles.open(names, host), limits);
}

/** Ends TLS, and gives each connection to HTTP/1.1 or HTTP/2, as its client chose. */
class TlsPort implements SecurePort {
  readonly connectionBytes = 64 * 1024;
  private readonly handshaking = new Set<Socket>();
  private http2: Http2Connections | undefined;

  constructor(
    private readonly files: TlsFiles,
    private readonly limits: Limits,
  ) {}

  createServer(options: ServerOptions, handler: RequestListener, sockets: OpenSockets): Server {
    const { files, handshaking } = this;
    // Node's own server for both would give HTTP/1.1 no keep-alive timeout.
    const http2 = new Http2Connections(handler, sockets, {
      maxStreams: this.limits.max_operations_per_connection,
      maxHeaderSize: process.getBuiltinModule("node:http").maxHeaderSize,
      idleMs: options.keepAliveTimeout ?? 0,
    });
    this.http2 = http2;
    const tls = { ALPNProtocols: ["h2", "http/1.1", "http/1.0"], handshakeTimeout: HANDSHAKE_MS };
    const server = createServer({ ...options, ...tls, ...files.current.pem }, handler);
    files.onChange = (): void => server.setSecureContext(files.current.pem);

    server.on("connection", (socket: Socket) => {
      handshaking.add(socket.on("close", () => handshaking.delete(socket)));
    });
    const forHttp1 = server.listeners("secureConnection");
    server.removeAllListeners("secureConnection").on("secureConnection", (socket: TLSSocket) => {
      const { _parent: plain } = socket as TLSSocket & { _parent: Socket };
      handshaking.delete(plain);
      sockets.forget(plain);
      sockets.add(socket);
      if (socket.alpnProtocol === "h2") http2.add(socket);
      else for (const listener of forHttp1) listener.call(server, socket);
    });
    return server;
  }

  closeIdle(withNew: boolean): void {
    this.http2?.close(withNew);
    if (withNew) for (const socket of this.handshaking) socket.destroy();
  }
}
