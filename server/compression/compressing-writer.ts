import type { ServerResponse } from "node:http";
import type { Transform } from "node:stream";
import { onResponseClose } from "../http/on-response-close.js";
import type { BodyWriter } from "../http/response-writer.js";
import type { Coding } from "./codings.js";

/** Compresses a body on Node's thread pool. What each write gives is passed on in one piece. */
export class CompressingWriter implements BodyWriter {
  private readonly encoder: Transform;
  private output: Buffer[] = [];

  constructor(
    coding: Coding,
    private readonly writer: BodyWriter,
    response: ServerResponse,
  ) {
    this.encoder = coding
      .createEncoder()
      .on("data", (chunk: Buffer) => this.output.push(chunk))
      .on("end", () => writer.end(this.takeOutput()))
      .on("error", () => response.destroy());
    // Once the socket has closed, a body's memory may be another request's.
    onResponseClose(response, () => this.encoder.destroy());
  }

  write(bytes: Uint8Array, onSent?: () => void): void {
    this.encoder.write(bytes, (error) => {
      if (error || this.encoder.destroyed) return;
      // Output that has yet to flow comes as `data` when it is read.
      while (this.encoder.read() !== null);
      this.writer.write(this.takeOutput(), onSent);
    });
  }

  end(last: Uint8Array | string): void {
    this.encoder.end(last);
  }

  private takeOutput(): Buffer {
    const bytes = Buffer.concat(this.output);
    this.output = [];
    return bytes;
  }
}
