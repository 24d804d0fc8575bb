import { randomUUID } from "node:crypto";
import { Cancellation } from "../../../server/cancellation.js";
import { placeFile } from "../../../server/uploads/file-map.js";
import type { ClientFile } from "../../../server/uploads/upload.js";
import type { UpstreamForm } from "../../upstream/upstream-request.js";

export interface Attachment {
  readonly file: ClientFile;
  /** Where it stands in the subgraph's request. */
  readonly paths: readonly string[];
  readonly isOnlyReader: boolean;
}

const MEDIA_TYPE = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+$/;

/** One multipart request to a subgraph. */
export class SubgraphForm implements UpstreamForm {
  /** Fires when a file fails, so that the subgraph is not blamed for what a client did. */
  readonly cancellation = new Cancellation();
  private readonly boundary = randomUUID();
  readonly headers = {
    "content-type": `multipart/form-data; boundary=${this.boundary}`,
    "apollo-require-preflight": "true",
  };

  constructor(
    private readonly operations: Buffer,
    private readonly attachments: readonly Attachment[],
  ) {}

  isMoving(withinMs: number): boolean {
    return this.attachments.some(({ file }) => file.stalledMs < withinMs);
  }

  attachTo(operations: unknown): void {
    for (const { file, paths } of this.attachments) {
      for (const path of paths) placeFile(operations, path, file);
    }
  }

  async *stream(): AsyncGenerator<Buffer> {
    const { boundary, attachments } = this;
    const opening = (name: string | number, more = ""): string =>
      `--${boundary}\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n`;
    const map = JSON.stringify({ ...attachments.map(({ paths }) => paths) });
    try {
      yield Buffer.from(`${opening("operations")}${this.operations}\r\n${opening("map")}${map}`);
      for (const [index, { file, isOnlyReader }] of attachments.entries()) {
        const { filename, mimetype } = await file;
        const type = MEDIA_TYPE.test(mimetype) ? mimetype : "application/octet-stream";
        const more = `; filename="${escaped(filename)}"\r\nContent-Type: ${type}`;
        yield Buffer.from(`\r\n${opening(index, more)}`);
        yield* file.read(isOnlyReader);
      }
      yield Buffer.from(`\r\n--${boundary}--\r\n`);
    } catch (failure) {
      this.cancellation.cancel();
      throw failure;
    }
  }
}

/** As browsers write a name. Some servers would take a part with an empty one for a text field. */
function escaped(filename: string): string {
  return filename.replace(/["\\\p{Cc}]/gu, encodeURIComponent) || "blob";
}
