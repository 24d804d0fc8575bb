import type { RequestListener } from "node:http";
import {
  createServer,
  type Http2Server,
  type Http2ServerRequest,
  type Http2ServerResponse,
  type ServerHttp2Session,
  type ServerHttp2Stream,
} from "node:http2";
import type { TLSSocket } from "node:tls";
import type { OpenSockets } from "../http/open-sockets.js";
import { destroyOnReset } from "./destroy-on-reset.js";
import { Http2Request, Http2Response } from "./http2-messages.js";

/** How much a client may send ahead. The default of 64 kB would make distant uploads crawl. */
const STREAM_WINDOW = 256 * 1024;
const CONNECTION_WINDOW = 1024 * 1024;
/** In MB. Node's own bound would refuse requests for the sake of bytes that the budget has granted. */
const SESSION_MEMORY = 4096;
/** How long a client has to end its side of a stream or connection, once this side has ended. */
const LINGER_MS = 1000;

interface Options {
  readonly maxStreams: number;
  readonly maxHeaderSize: number;
  readonly idleMs: number;
}

/** The connections whose clients chose HTTP/2. */
export class Http2Connections {
  private readonly server: Http2Server;
  private readonly sessions = new Set<ServerHttp2Session>();

  constructor(
    handler: RequestListener,
    private readonly sockets: OpenSockets,
    private readonly options: Options,
  ) {
    const { maxStreams, maxHeaderSize } = options;
    this.server = createServer({
      Http2ServerRequest: Http2Request as unknown as typeof Http2ServerRequest,
      Http2ServerResponse: Http2Response as unknown as typeof Http2ServerResponse,
      maxSessionMemory: SESSION_MEMORY,
      settings: {
        maxConcurrentStreams: maxStreams,
        maxHeaderListSize: maxHeaderSize,
        initialWindowSize: STREAM_WINDOW,
      },
    });
    this.server.on("request", handler as () => void);
  }

  add(socket: TLSSocket): void {
    this.server.once("session", (session) => this.follow(session, socket));
    this.server.emit("connection", socket);
  }

  /** Sends GOAWAY. Each connection then ends with its last stream. */
  close(withNew: boolean): void {
    for (const session of this.sessions)
      if (withNew || session.state.lastProcStreamID) session.close();
  }

  private follow(session: ServerHttp2Session, socket: TLSSocket): void {
    let streams = 0;
    const idle = setTimeout(() => streams === 0 && session.destroy(), this.options.idleMs).unref();
    this.sessions.add(session);
    destroyOnReset(socket);
    session.setLocalWindowSize(CONNECTION_WINDOW);
    session.prependListener("stream", (stream) => {
      streams++;
      this.sockets.count(socket, 1);
      stream.on("finish", () => endAfterLinger(stream));
      stream.on("close", () => {
        this.sockets.count(socket, -1);
        if (--streams === 0) idle.refresh();
      });
    });
    socket.on("finish", () => setTimeout(() => socket.destroy(), LINGER_MS).unref());
    socket.on("close", () => {
      clearTimeout(idle);
      this.sessions.delete(session);
    });
  }
}

/** The response is out. A client that never ends its request would keep its place in flight. */
function endAfterLinger(stream: ServerHttp2Stream): void {
  if (!stream.state.remoteClose) setTimeout(() => stream.close(), LINGER_MS).unref();
}
