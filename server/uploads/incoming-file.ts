import type { Part } from "./part-reader.js";
import { type Disk, Spool } from "./spool.js";

/** The bytes of one part: passed straight on to an only reader, or else kept in a spool. */
export class IncomingFile {
  private spool: Spool | undefined;
  /** Resolves when the spool is whole, or when the only reader has stopped. */
  private taken: Promise<void> | undefined;

  /** @param onFailure Hears of a spool that cannot be filled, and must call `close`. */
  constructor(
    readonly part: Part,
    private readonly chunks: AsyncGenerator<Buffer>,
    private readonly disk: Disk,
    private readonly onFailure: (failure: unknown) => void,
  ) {}

  read(isOnlyReader: boolean): AsyncIterable<Buffer> {
    if (!this.taken && isOnlyReader) return this.passOn();
    if (!this.taken) this.keep();
    if (!this.spool) throw new Error("The file has already been passed on.");
    return this.spool.read();
  }

  /** Resolves when the socket is free for the next part. */
  async clear(): Promise<void> {
    if (!this.taken) this.keep();
    await this.taken;
    await discard(this.chunks);
  }

  close(reason: Error): void {
    this.spool?.close(reason);
  }

  private keep(): void {
    this.spool = new Spool(this.disk);
    this.taken = this.spool.fill(this.chunks).catch(this.onFailure);
  }

  private async *passOn(): AsyncGenerator<Buffer> {
    let stop = (): void => {};
    this.taken = new Promise((resolve) => {
      stop = resolve;
    });
    try {
      // Not `yield*`: a reader that stops early must leave the rest for `clear`.
      for (let next = await this.chunks.next(); !next.done; next = await this.chunks.next()) {
        yield next.value;
      }
    } finally {
      stop();
    }
  }
}

export async function discard(chunks: AsyncIterator<Buffer>): Promise<void> {
  while (!(await chunks.next()).done);
}
