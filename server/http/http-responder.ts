import type { ServerResponse } from "node:http";
import { stringifyJson } from "../../common/json.js";
import type { Host } from "../host.js";
import type { MemoryAccount } from "../memory/memory-account.js";
import type { Refusal } from "../refusal.js";
import type { Framing } from "../streams/framing.js";
import { SendBuffer } from "../streams/send-buffer.js";
import type { Payload, Sink } from "../streams/stream-pump.js";
import { textOf } from "../streams/text-of.js";
import { type Formats, GRAPHQL_JSON, PLAIN_JSON } from "./negotiate.js";
import { type BodyWriter, ResponseWriter } from "./response-writer.js";
import { writeHead } from "./write-head.js";

const HEARTBEAT_MS = 5000;
/** A buffer becomes a string, which is held again inside its frame. */
const TEXT_COPIES = 2;

/** Writes one HTTP response, in a format that its client accepts. */
export class HttpResponder {
  /** The service's own headers. */
  readonly headers: [name: string, value: string][] = [];
  private writer: BodyWriter;
  private buffer: SendBuffer | undefined;

  constructor(
    private readonly host: Host,
    private readonly response: ServerResponse,
    private readonly formats: Formats,
    private readonly id: string,
    private readonly memory: MemoryAccount,
  ) {
    this.writer = new ResponseWriter(response);
  }

  /** Whether a whole answer, or some of a stream, is on its way. */
  get hasUnsent(): boolean {
    return this.buffer?.unsent !== 0;
  }

  /** Sends a whole answer, to a client that accepts JSON. */
  send(body: Payload): void {
    // The string stays alive beside its bytes.
    if (typeof body === "string") this.memory.take(2 * body.length);
    this.sendJson(200, body);
  }

  refuse({ errors, status }: Refusal): void {
    const body = stringifyJson({ errors });
    if (status === 408) this.headers.push(["connection", "close"]);
    if (status === 503 && !this.headers.some(([name]) => name.toLowerCase() === "retry-after")) {
      this.headers.push(["retry-after", "1"]);
    }
    if (status !== undefined) this.sendJson(status, body);
    else if (this.formats.json === GRAPHQL_JSON) this.sendJson(400, body);
    else if (this.formats.json) this.sendJson(200, body);
    else this.sendAsStream(body);
  }

  openStream(framing: Framing): Sink {
    const { response, memory } = this;
    const buffer = new SendBuffer(memory);
    this.buffer = buffer;
    // The last header stops nginx from holding payloads back.
    const uncached = ["cache-control", "no-cache, no-transform", "x-accel-buffering", "no"];
    this.writeHead(200, ["content-type", framing.contentType, ...uncached], undefined);
    const { writer } = this;
    writer.write(Buffer.from(framing.start));
    const heartbeat = setInterval(() => {
      if (response.req.socket.destroyed) clearInterval(heartbeat);
      else if (framing.heartbeat && buffer.unsent + response.writableLength === 0) {
        writer.write(Buffer.from(framing.heartbeat));
      }
    }, HEARTBEAT_MS).unref();
    response.once("close", () => clearInterval(heartbeat));
    return {
      buffer,
      next: (payload) => {
        const copies = typeof payload === "string" ? 0 : TEXT_COPIES * payload.length;
        memory.take(copies);
        const frame = Buffer.from(framing.next(textOf(payload)));
        const onSent = buffer.add(frame.length);
        memory.give(copies);
        if (onSent) writer.write(frame, onSent);
      },
      end: (refusal) => {
        clearInterval(heartbeat);
        writer.end(framing.end(refusal));
      },
    };
  }

  private sendAsStream(payload: string): void {
    const framing = this.formats.subscription ?? this.formats.defer;
    if (!framing) throw new Error("The client accepts no format.");
    const sink = this.openStream(framing);
    sink.next(payload);
    sink.end(undefined);
  }

  private sendJson(status: number, body: Payload): void {
    const length = typeof body === "string" ? Buffer.byteLength(body) : body.byteLength;
    const type = this.formats.json ?? PLAIN_JSON;
    this.writeHead(status, ["content-type", type, "content-length", `${length}`], length);
    this.writer.end(body);
  }

  private writeHead(status: number, headers: string[], size: number | undefined): void {
    const { host, response, writer, memory } = this;
    const { req: request } = response;
    if (!this.headers.some(isRequestId)) headers.push("x-request-id", this.id);
    for (const [name, value] of this.headers) headers.push(name, value);
    if (request.method === "GET") headers.push("vary", "accept");
    if (host.traffic.state !== "open") headers.push("connection", "close");
    host.cors.addHeaders(request.headers, headers);
    const compressing = host.features.compress?.({ response, headers, size, writer, memory }, host);
    writeHead(response, status, headers);
    if (compressing) this.writer = compressing;
  }
}

function isRequestId([name]: [string, string]): boolean {
  return name.toLowerCase() === "x-request-id";
}
