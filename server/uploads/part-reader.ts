import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { Busboy, type BusboyHeaders, type BusboyInstance } from "@fastify/busboy";
import type { Limits } from "../limits.js";
import { noteDeadBuffers } from "../memory/collect-garbage.js";
import { overLimit } from "../over-limit.js";
import { badRequest } from "../read-params.js";
import type { Refusal } from "../refusal.js";
import { tooManyFiles } from "./refusals.js";
import type { FileUpload } from "./upload.js";
import type { UploadsConfig } from "./uploads-config.js";

export const PART_HEADER_BYTES = 16 * 1024;

export interface Part extends Omit<FileUpload, "createReadStream"> {
  readonly name: string;
  readonly stream: Readable;
}

/** Takes a `multipart/form-data` body from the socket, no faster than its parts are read. */
export class PartReader {
  /** How many reads are waiting for the client. */
  waiting = 0;
  private readonly parser: BusboyInstance;
  private readonly parts = new Readable({ objectMode: true, read() {} }).on("error", () => {});
  private readonly nextParts: AsyncIterator<Part, undefined> = this.parts[Symbol.asyncIterator]();
  private readonly streams = [this.parts];

  /** @param onFault Hears of a body that is malformed or stalls, and must call `close`. */
  constructor(
    private readonly request: IncomingMessage,
    private readonly limits: Limits,
    config: UploadsConfig,
    private readonly onFault: (refusal: Refusal) => void,
  ) {
    this.parser = createParser(request, config)
      .on("file", (name, stream, filename = "", encoding, mimetype) => {
        this.streams.push(stream.on("error", () => {}));
        this.parts.push({ name, stream, filename, encoding, mimetype } satisfies Part);
      })
      .on("partsLimit", () => onFault(tooManyFiles(config)))
      .on("error", () => onFault(badRequest("The body is not a whole multipart form.")))
      .on("finish", () => this.parts.push(null));
    request.pipe(this.parser);
  }

  /** The part before it must have been read to its end. Nothing, if there are no more. */
  async next(): Promise<Part | undefined> {
    return (await this.fromClient(this.nextParts.next())).value;
  }

  /** A part's bytes. Throws what `tooLarge` gives once they pass `most`. */
  async *read({ stream }: Part, most: number, tooLarge: () => Refusal): AsyncGenerator<Buffer> {
    const chunks: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]();
    for (let size = 0; ; ) {
      const { done, value } = await this.fromClient(chunks.next());
      if (done) return;
      size += value.length;
      if (size > most) throw tooLarge();
      noteDeadBuffers(value.length);
      yield value;
    }
  }

  /** Fails every read. The rest of the body is dropped, so that the client gets to its answer. */
  close(reason: Error): void {
    this.request.unpipe(this.parser).resume();
    for (const stream of this.streams) stream.destroy(reason);
  }

  private async fromClient<Value>(awaited: Promise<Value>): Promise<Value> {
    const { limits } = this;
    const timer = setTimeout(
      () => this.onFault(overLimit("request_body_timeout", limits)),
      limits.request_body_timeout,
    );
    this.waiting++;
    try {
      return await awaited;
    } finally {
      this.waiting--;
      clearTimeout(timer);
    }
  }
}

function createParser({ headers }: IncomingMessage, { max_files }: UploadsConfig): BusboyInstance {
  try {
    return new Busboy({
      headers: headers as BusboyHeaders,
      // Or the parser would collect `operations` and `map` itself, outside the memory budget.
      isPartAFile: () => true,
      // What arrives during one write to the disk then goes into the next.
      fileHwm: 128 * 1024,
      limits: { parts: max_files + 2, headerSize: PART_HEADER_BYTES },
    });
  } catch {
    throw badRequest("The Content-Type multipart/form-data needs a valid boundary.");
  }
}
