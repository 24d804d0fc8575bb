import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import type { Form } from "./form.js";
import type { ClientFile, FileUpload } from "./upload.js";

/**
 * What stands in the variables where a file belongs. It is a promise that does nothing until it is
 * awaited, so no file is taken in for a request that is refused. Code that walks variables must not
 * find the form, so that is in a field that is private at run time too.
 */
export class FormFile implements ClientFile {
  readonly #form: Form;
  readonly #marker = `upload:${randomUUID()}`;
  #upload: Promise<FileUpload> | undefined;

  constructor(
    form: Form,
    readonly partName: string,
    readonly isShared: boolean,
  ) {
    this.#form = form;
  }

  get [Symbol.toStringTag](): string {
    return "Upload";
  }

  get stalledMs(): number {
    return this.#form.stalledMs;
  }

  // biome-ignore lint/suspicious/noThenProperty: it is meant to be awaited
  then<Result = FileUpload, Recovered = never>(
    onArrival?: ((upload: FileUpload) => Result | PromiseLike<Result>) | null,
    onFailure?: ((reason: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<Result | Recovered> {
    this.#upload ??= this.#arrive();
    return this.#upload.then(onArrival, onFailure);
  }

  catch<Recovered = never>(
    onFailure?: ((reason: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<FileUpload | Recovered> {
    return this.then(undefined, onFailure);
  }

  finally(onSettled?: (() => void) | null): Promise<FileUpload> {
    return this.then().finally(onSettled);
  }

  read(isOnlyReader: boolean): AsyncIterable<Buffer> {
    return this.#form.read(this.partName, isOnlyReader);
  }

  toJSON(): string {
    return this.#marker;
  }

  async #arrive(): Promise<FileUpload> {
    const { filename, mimetype, encoding } = (await this.#form.reach(this.partName)).part;
    return { filename, mimetype, encoding, createReadStream: () => this.#createReadStream() };
  }

  #createReadStream(): Readable {
    const stream = Readable.from(this.read(false), { objectMode: false });
    // `pipe` adds no listener, and without one a client could end the process by leaving.
    return stream.on("error", (err) => {
      if (stream.listenerCount("error") > 1) return;
      this.#form.host.logger.warn(
        { err },
        "A file was not read to its end, and nothing handled that.",
      );
    });
  }
}
