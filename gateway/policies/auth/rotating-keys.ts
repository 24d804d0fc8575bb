import type { JWTVerifyGetKey } from "jose";
import { messageOf } from "../../../common/message-of.js";
import { parseKeys } from "./parse-keys.js";

/** Tokens that name unknown keys cause at most one read in this time. */
const COOLDOWN = 5000;
/** The same failure is reported once in this time. */
const QUIET_TIME = 30_000;

/**
 * Keys from a URL or a file. They are replaced only by a read that succeeds, so an outage of the
 * provider does not lock out the users who already have tokens.
 */
export class RotatingKeys {
  /** Absent until a read has succeeded. A new function whenever the keys have changed. */
  current: JWTVerifyGetKey | undefined;
  private text: string | undefined;
  private reading: Promise<void> | undefined;
  private missedAt = Number.NEGATIVE_INFINITY;
  private reported: { reason: string; at: number } | undefined;

  constructor(
    private readonly readSource: () => Promise<string>,
    private readonly onFailure: (reason: string) => void,
  ) {}

  /** Rejects if the source cannot be read. */
  async load(): Promise<void> {
    const text = await this.readSource();
    if (text === this.text) return;
    this.current = parseKeys(text);
    this.text = text;
  }

  refresh(): Promise<void> {
    this.reading ??= this.load()
      .catch((error: unknown) => this.report(messageOf(error)))
      .finally(() => {
        this.reading = undefined;
      });
    return this.reading;
  }

  /** For a token whose key is not here, which may have been published a moment ago. */
  async refreshAfterMiss(): Promise<void> {
    if (performance.now() - this.missedAt < COOLDOWN) return this.reading;
    this.missedAt = performance.now();
    return this.refresh();
  }

  private report(reason: string): void {
    const at = performance.now();
    if (this.reported?.reason === reason && at - this.reported.at < QUIET_TIME) return;
    this.reported = { reason, at };
    this.onFailure(reason);
  }
}
