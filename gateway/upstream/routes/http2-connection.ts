import {
  type ClientHttp2Session,
  type ClientHttp2Stream,
  connect,
  constants,
  type OutgoingHttpHeaders,
} from "node:http2";
import type { Socket } from "node:net";
import { destroyOnReset } from "../../../server/tls/destroy-on-reset.js";
import { CONNECT_TIMEOUT_MS } from "./open-socket.js";

const IDLE_MS = 60_000;
/** How much the server may send ahead. The default of 64 kB would make large answers crawl. */
const STREAM_WINDOW = 256 * 1024;
const CONNECTION_WINDOW = 4 * 1024 * 1024;
/** In MB. Node's own bound would fail requests for the sake of bytes that the budget has granted. */
const SESSION_MEMORY = 4096;
/** Servers take many resets for an attack, and cut the connection with all that is on it. */
const MOST_RESETS = 50;

/** One HTTP/2 connection. Once retired it takes no more requests, and closes after its last. */
export class Http2Connection {
  isRetired = false;
  streams = 0;
  private readonly session: ClientHttp2Session;
  private readonly retireAt: number;
  private readonly idle: NodeJS.Timeout;
  /** Zero until the server has said. */
  private maxStreams = 0;
  private resets = 0;

  constructor(
    origin: URL,
    private readonly socket: Socket,
    maxAge: number,
  ) {
    // The random part keeps connections that opened together from closing together.
    this.retireAt = performance.now() + (maxAge || Infinity) * (1 - Math.random() / 10);
    this.session = connect(origin, {
      createConnection: () => socket,
      maxSessionMemory: SESSION_MEMORY,
      settings: { enablePush: false, initialWindowSize: STREAM_WINDOW },
    });
    destroyOnReset(socket);
    this.idle = setTimeout(() => this.streams === 0 && this.retire(), IDLE_MS).unref();
    this.session
      .on(
        "connect",
        () => this.session.destroyed || this.session.setLocalWindowSize(CONNECTION_WINDOW),
      )
      .on("remoteSettings", ({ maxConcurrentStreams = Infinity }) => {
        this.maxStreams = maxConcurrentStreams;
      });
    // The streams hear of an error too.
    for (const event of ["goaway", "error", "close"]) this.session.on(event, () => this.retire());
  }

  get hasRoom(): boolean {
    const { session } = this;
    if (session.closed || session.destroyed || performance.now() > this.retireAt) this.retire();
    return !this.isRetired && this.streams < this.maxStreams;
  }

  /** Resolves when the server has said how many streams it takes. */
  whenReady(): Promise<void> {
    const timer = setTimeout(() => this.destroy(), CONNECT_TIMEOUT_MS);
    return new Promise<void>((resolve, reject) => {
      const refuse = (): void => {
        this.retire();
        reject(new Error("The server takes no HTTP/2 requests on a new connection."));
      };
      const onSettings = (): void =>
        this.maxStreams > 0 && !this.isRetired ? resolve() : refuse();
      this.session.once("remoteSettings", onSettings).once("error", reject).once("close", refuse);
    }).finally(() => {
      clearTimeout(timer);
      if (this.streams === 0) this.session.unref();
    });
  }

  request(headers: OutgoingHttpHeaders): ClientHttp2Stream {
    const stream = this.session.request(headers);
    if (this.streams++ === 0) this.session.ref();
    return stream.on("close", () => {
      if (--this.streams > 0) return;
      this.idle.refresh();
      this.session.unref();
      if (this.isRetired) this.destroy();
    });
  }

  cancel(stream: ClientHttp2Stream): void {
    if (!stream.closed && ++this.resets >= MOST_RESETS) this.retire();
    // Without an error, a request that is cut short would be ended as if it were whole.
    if (stream.writableEnded && !stream.destroyed) stream.close(constants.NGHTTP2_CANCEL);
    stream.destroy(new Error("The request was given up."));
  }

  retire(): void {
    this.isRetired = true;
    // Not within one of the session's own events.
    if (this.streams === 0) setImmediate(() => this.destroy());
  }

  destroy(): void {
    this.isRetired = true;
    clearTimeout(this.idle);
    this.session.destroy();
    this.socket.destroySoon();
  }
}
