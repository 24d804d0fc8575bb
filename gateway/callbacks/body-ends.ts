import type { Readable } from "node:stream";
import { finished } from "node:stream/promises";

/** The first and last bytes of a body. A callback's verifier is before or after its event. */
export class BodyEnds {
  private start = "";
  private end = "";

  constructor(
    private readonly body: Readable,
    size: number,
  ) {
    body.on("data", (chunk: Buffer) => {
      this.start += chunk.toString("latin1", 0, size - this.start.length);
      this.end = (this.end + chunk.subarray(-size).toString("latin1")).slice(-size);
    });
  }

  /** Waits for the body's end, and gives what it has if that does not come. */
  async text(timeoutMs: number): Promise<string> {
    await finished(this.body, { signal: AbortSignal.timeout(timeoutMs) }).catch(() => {});
    return this.start + this.end;
  }
}
