import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { noteDeadBuffers } from "../memory/collect-garbage.js";
import { noDiskSpace } from "./refusals.js";
import type { UploadsConfig } from "./uploads-config.js";

const READ_BYTES = 128 * 1024;

/** What all spools of a server hold. */
export interface Disk {
  readonly config: UploadsConfig;
  used: number;
}

/** A temporary file that any number of readers follow while it is written. */
export class Spool {
  private size = 0;
  /** What it has taken of the disk, which is ahead of `size` during a write. */
  private taken = 0;
  /** What was written last. A reader that keeps up takes it from here. */
  private newest: Buffer | undefined;
  private isWhole = false;
  private failure: Error | undefined;
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly file = openNameless();

  constructor(private readonly disk: Disk) {}

  /** If it rejects, `close` must follow. */
  async fill(chunks: AsyncIterable<Buffer>): Promise<void> {
    const { disk } = this;
    const file = await this.file;
    for await (const chunk of chunks) {
      if (this.failure) throw this.failure;
      if (disk.used + chunk.length > disk.config.max_disk_space) throw noDiskSpace(disk.config);
      disk.used += chunk.length;
      this.taken += chunk.length;
      await file.appendFile(chunk);
      this.size += chunk.length;
      this.newest = chunk;
      this.changes.emit("change");
    }
    this.isWhole = true;
    this.newest = undefined;
    this.changes.emit("change");
  }

  async *read(): AsyncGenerator<Buffer> {
    for (let position = 0; ; ) {
      if (this.failure) throw this.failure;
      if (position < this.size) {
        const chunk = await this.chunkAt(position);
        position += chunk.length;
        noteDeadBuffers(chunk.length);
        yield chunk;
      } else if (this.isWhole) return;
      else await once(this.changes, "change");
    }
  }

  /** Frees the file, and fails its readers. */
  close(reason: Error): void {
    this.failure = reason;
    this.disk.used -= this.taken;
    this.changes.emit("change");
    // `fill` has reported a file that did not open.
    this.file.then((file) => file.close()).catch(() => {});
  }

  private async chunkAt(position: number): Promise<Buffer> {
    const { newest } = this;
    const left = this.size - position;
    if (newest && left <= newest.length) return Buffer.from(newest.subarray(-left));
    const chunk = Buffer.allocUnsafe(Math.min(READ_BYTES, left));
    const { bytesRead } = await (await this.file).read(chunk, 0, chunk.length, position);
    return chunk.subarray(0, bytesRead);
  }
}

/** The system frees a file with no name when it is closed, even if the process is killed. */
async function openNameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `sennit-upload-${randomUUID()}`);
  const file = await open(path, "wx+", 0o600);
  await unlink(path).catch(async (error) => {
    await file.close();
    throw error;
  });
  return file;
}
