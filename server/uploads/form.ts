/**
 * The body of one multipart request, read only as far as something has asked for it.
 *
 * Files come one after another, but are wanted in any order and any number of times. To reach a
 * file, those before it are put in temporary files. Any failure refuses the whole request, and
 * frees all of them.
 */
import type { IncomingMessage } from "node:http";
import { type Flight, type Host, refusalFor } from "../host.js";
import { overLimit } from "../over-limit.js";
import { badRequest } from "../read-params.js";
import type { Refusal } from "../refusal.js";
import { requestId } from "../request-id.js";
import { discard, IncomingFile } from "./incoming-file.js";
import { PartReader } from "./part-reader.js";
import { filesTooSlow, fileTooLarge, quoted } from "./refusals.js";
import type { Disk } from "./spool.js";

/** About what the parser and one reader hold on to. */
const BUFFER_BYTES = 512 * 1024;
/** A client can send one byte at a time. */
const CHUNK_BYTES = 256;

export class Form {
  private readonly parts: PartReader;
  /** By part name. Nothing for a file that is yet to come. */
  private readonly files = new Map<string, IncomingFile | undefined>();
  private current: IncomingFile | undefined;
  private advancing: Promise<void> | undefined;
  private closedBy: Error | undefined;
  private timer: NodeJS.Timeout | undefined;
  private movedAt = performance.now();

  constructor(
    private readonly request: IncomingMessage,
    readonly host: Host,
    private readonly flight: Flight,
    private readonly disk: Disk,
  ) {
    const { limits } = host;
    const { cancellation, inputMemory } = flight;
    inputMemory.take(BUFFER_BYTES);
    this.parts = new PartReader(request, limits, disk.config, this.fail);
    this.setDeadline(limits.request_body_timeout, () => overLimit("request_body_timeout", limits));
    cancellation.add(() => this.close(cancellation.reason ?? badRequest("The client has left.")));
  }

  get stalledMs(): number {
    return this.parts.waiting > 0 ? 0 : performance.now() - this.movedAt;
  }

  /** The next part, which has to be this one. */
  async readField(name: "operations" | "map"): Promise<Buffer> {
    const { limits } = this.host;
    const part = await this.parts.next();
    if (part?.name !== name) {
      throw badRequest(
        `A form has "operations", then "map", then files. "${name}" is not in its place.`,
      );
    }
    const chunks: Buffer[] = [];
    const tooLarge = (): Refusal => overLimit("max_request_size", limits);
    for await (const chunk of this.parts.read(part, limits.max_request_size, tooLarge)) {
      this.flight.inputMemory.take(2 * chunk.length + CHUNK_BYTES);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  /** Parts of other names are passed over. */
  expect(names: Iterable<string>): void {
    const { config } = this.disk;
    for (const name of names) this.files.set(name, undefined);
    this.setDeadline(config.timeout, () => filesTooSlow(config));
  }

  /** Resolves when the file has begun to arrive. */
  async reach(name: string): Promise<IncomingFile> {
    for (;;) {
      if (this.closedBy) throw this.closedBy;
      const file = this.files.get(name);
      if (file) return file;
      this.advancing ??= this.advance(name)
        .catch(this.fail)
        .finally(() => {
          this.advancing = undefined;
        });
      await this.advancing;
    }
  }

  async *read(name: string, isOnlyReader: boolean): AsyncGenerator<Buffer> {
    const file = await this.reach(name);
    try {
      if (this.closedBy) throw this.closedBy;
      for await (const chunk of file.read(isOnlyReader)) {
        this.movedAt = performance.now();
        yield chunk;
      }
    } catch (failure) {
      this.fail(failure);
      throw this.closedBy;
    }
  }

  /** Frees everything. Whatever still reads a file fails with `reason`. */
  close(reason: Error): void {
    if (this.closedBy) return;
    this.closedBy = reason;
    clearTimeout(this.timer);
    this.parts.close(reason);
    for (const file of this.files.values()) file?.close(reason);
  }

  readonly fail = (failure: unknown): void => {
    if (this.closedBy) return;
    const refusal = refusalFor(failure, this.host, requestId(this.request.headers["x-request-id"]));
    this.close(refusal);
    this.flight.abort(refusal);
  };

  private async advance(wanted: string): Promise<void> {
    const { files, parts, disk } = this;
    await this.current?.clear();
    const part = await parts.next();
    if (!part) throw badRequest(`The form has no file ${quoted(wanted)}, which "map" names.`);
    this.movedAt = performance.now();
    const chunks = parts.read(part, disk.config.max_file_size, () => fileTooLarge(disk.config));
    if (!files.has(part.name) || files.get(part.name)) return discard(chunks);
    this.current = new IncomingFile(part, chunks, disk, this.fail);
    files.set(part.name, this.current);
  }

  private setDeadline(ms: number, refusal: () => Refusal): void {
    clearTimeout(this.timer);
    if (this.closedBy) return;
    this.timer = setTimeout(() => this.request.complete || this.fail(refusal()), ms);
  }
}
