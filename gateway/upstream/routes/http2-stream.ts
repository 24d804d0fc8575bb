import { type ClientHttp2Stream, constants, type IncomingHttpHeaders } from "node:http2";
import { Readable } from "node:stream";
import type { Dispatcher } from "undici";
import { headerLines } from "./header-lines.js";
import type { Http2Connection } from "./http2-connection.js";

const MOST_REFUSALS = 5;
/** Node's code for a lost socket, after which a query gets one more try. */
const LOST_SOCKET = "ECONNRESET";

/** A request and who hears of its response, in undici's terms. */
export interface Exchange {
  readonly options: Dispatcher.DispatchOptions;
  readonly handler: Dispatcher.DispatchHandler;
  refusals: number;
}

/**
 * @param onEnd Called later, when the stream has closed. If the server refused it, it has promised
 * that it did nothing with the request (RFC 9113, section 8.7), and the handler has not been told.
 */
export function sendOnStream(
  connection: Http2Connection,
  exchange: Exchange,
  onEnd: (isRefused: boolean) => void,
): void {
  const { options, handler } = exchange;
  let stream: ClientHttp2Stream | undefined;
  let isOver = false;
  let hasResponse = false;
  let cause: Error | undefined;
  const fail = (error: Error & { code?: string }): void => {
    if (isOver) return;
    isOver = true;
    // The connection may be dead, and nothing else would show it.
    if (error.code === "SUBGRAPH_TIMEOUT") connection.retire();
    if (stream) connection.cancel(stream);
    handler.onError?.(error);
  };
  try {
    handler.onConnect?.((error = new Error("The request was given up.")) => fail(error));
    if (!isOver) stream = connection.request(headersOf(options));
  } catch (error) {
    fail(error as Error);
  }
  if (!stream) {
    queueMicrotask(() => onEnd(false));
    return;
  }

  const own = stream;
  own.on("response", (headers) => {
    hasResponse = true;
    const status = Number(headers[":status"]);
    if (!isOver) handler.onHeaders?.(status, linesOf(headers), () => own.resume(), "");
  });
  own.on("data", (chunk: Buffer) => {
    if (!isOver && handler.onData?.(chunk) === false) own.pause();
  });
  own.on("end", () => {
    if (isOver || !hasResponse || own.rstCode) return;
    isOver = true;
    handler.onComplete?.([]);
    if (!own.writableFinished) connection.cancel(own);
  });
  own.on("error", (error) => (cause = error));
  own.on("close", () => {
    const isRefused =
      own.rstCode === constants.NGHTTP2_REFUSED_STREAM &&
      !isOver &&
      !hasResponse &&
      isWhole(options.body) &&
      exchange.refusals++ < MOST_REFUSALS;
    if (!isRefused && !isOver) fail(lostStream(cause));
    onEnd(isRefused);
  });
  sendBody(options.body, own, fail);
}

function sendBody(body: unknown, stream: ClientHttp2Stream, fail: (error: Error) => void): void {
  if (isWhole(body)) {
    stream.end(body);
    return;
  }
  const source = Readable.from(body as AsyncIterable<Buffer>, { objectMode: false });
  source.on("error", fail).pipe(stream);
  stream.on("close", () => source.destroy());
}

/** As opposed to a stream, which cannot be sent again. */
export function isWhole(body: unknown): body is string | Uint8Array {
  return typeof body === "string" || body instanceof Uint8Array;
}

function headersOf({ method, path, headers, body }: Exchange["options"]): Record<string, string> {
  const all: Record<string, string> = Object.create(null);
  const lines = headerLines(headers);
  for (let at = 0; at < lines.length; at += 2) {
    const name = `${lines[at]}`.toLowerCase();
    const earlier = name in all ? `${all[name]}${name === "cookie" ? ";" : ","} ` : "";
    all[name] = earlier + lines[at + 1];
  }
  if (isWhole(body)) all["content-length"] = `${Buffer.byteLength(body)}`;
  return Object.assign(all, { ":method": method, ":path": path });
}

function linesOf(headers: IncomingHttpHeaders): Buffer[] {
  return headerLines(Object.fromEntries(Object.entries(headers).filter(isRegular))).map((text) =>
    Buffer.from(text, "latin1"),
  );
}

function isRegular([name]: [string, unknown]): boolean {
  return name[0] !== ":";
}

function lostStream(cause: Error | undefined): Error {
  const message = cause?.message ?? "The HTTP/2 stream closed before its response was whole.";
  return Object.assign(new Error(message), { code: LOST_SOCKET });
}
