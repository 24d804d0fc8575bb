import type { Readable } from "node:stream";

/** A file that a client is sending. Its name and type are whatever the client says. */
export interface FileUpload {
  /** Without folders. */
  readonly filename: string;
  readonly mimetype: string;
  /** The part's `Content-Transfer-Encoding`. The bytes are given as they were sent. */
  readonly encoding: string;
  /** Each call reads the file from its start. A stream fails if the rest never comes. */
  createReadStream(): Readable;
}

/** A value of the `Upload` scalar. It resolves when the file begins to arrive. */
export type Upload = Promise<FileUpload>;

/** An upload, with what a gateway needs to pass it on. */
export interface ClientFile extends Upload {
  /** Whether several entries of a batch have it. */
  readonly isShared: boolean;
  /** How long the request's files have not moved, though the client is not what holds them up. */
  readonly stalledMs: number;
  /** @param isOnlyReader Nothing else will read it, so it need not be kept. */
  read(isOnlyReader: boolean): AsyncIterable<Buffer>;
  /** A string that stands for this file alone, and that no client can guess. */
  toJSON(): string;
}

export function isUpload(value: unknown): value is ClientFile {
  return Object.prototype.toString.call(value) === "[object Upload]";
}
