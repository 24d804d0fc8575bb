import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../../common/logger.js";
import { messageOf } from "../../common/message-of.js";
import { InputError } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";
import { writeWhole } from "../../common/write-whole.js";

const HEADING = "# Sennit's last good copy of ";
/** How long a start waits for a source of which it has a copy. */
const PATIENCE_MS = 5000;

/** The last good copy of what a source gave. Its first line names the source. */
export class Backup {
  private writing: Promise<void> = Promise.resolve();

  constructor(
    readonly file: string,
    private readonly source: string,
    private readonly logger: Logger,
  ) {}

  /** Undefined if there is none, or if it is of another source, such as another variant. */
  async read(): Promise<string | undefined> {
    if (!existsSync(this.file)) return undefined;
    const text = await readText(this.file);
    if (text !== "" && !text.startsWith(HEADING)) {
      const message = "This file is not a backup that Sennit wrote, and would be overwritten.";
      throw new InputError({ message: `${message} Name another.`, place: { file: this.file } });
    }
    const heading = `${HEADING}${this.source}\n`;
    return text.startsWith(heading) ? text.slice(heading.length) : undefined;
  }

  /** What `fresh` gives, unless that fails or takes long and the copy can be used instead. */
  async startWith<Value>(
    fresh: () => Promise<Value>,
    restore: (copy: string) => Value | Promise<Value>,
  ): Promise<Value> {
    const copy = await this.read();
    if (copy === undefined) return fresh();
    const late = sleep(PATIENCE_MS, undefined, { ref: false }).then((): never => {
      throw new Error(`No answer came in ${PATIENCE_MS / 1000} seconds.`);
    });
    try {
      return await Promise.race([fresh(), late]);
    } catch (failure) {
      const facts = { reason: messageOf(failure), file: this.file };
      this.logger.warn(facts, `Starting with the last good copy of ${this.source}`);
      return restore(copy);
    }
  }

  /** Writes take turns. One that fails costs a warning. */
  save(text: string): void {
    this.writing = this.writing
      .then(() => writeWhole(this.file, `${HEADING}${this.source}\n${text}`))
      .catch((error) => this.logger.warn({ reason: messageOf(error) }, "A backup was not saved"));
  }

  saved(): Promise<void> {
    return this.writing;
  }
}
