import { existsSync } from "node:fs";
import type { Logger } from "../../../../common/logger.js";
import { messageOf } from "../../../../common/message-of.js";
import { readText } from "../../../../common/read-text.js";
import { parseUsageFile } from "../../../../common/usage/usage-file.js";
import { writeWhole } from "../../../../common/write-whole.js";
import { contentsOf, usageFileOf } from "./contents.js";
import type { Batch, LedgerLimits } from "./ledger.js";
import { MemoryLedger } from "./memory-ledger.js";

const SAVE_INTERVAL_MS = 60_000;

export interface LocalSettings extends LedgerLimits {
  readonly file: string | undefined;
}

/** The ledger of one replica. With a file, it goes on from where the last run stopped. */
export class LocalLedger extends MemoryLedger {
  private savedAt = performance.now();
  private isSaved = true;
  private saving: Promise<void> = Promise.resolve();

  private constructor(
    private readonly settings: LocalSettings,
    private readonly logger: Logger,
  ) {
    super(settings);
  }

  /** Throws an `InputError` for a file that holds something else, which is then left as it is. */
  static async open(settings: LocalSettings, logger: Logger): Promise<LocalLedger> {
    const ledger = new LocalLedger(settings, logger);
    const { file } = settings;
    const text = file && existsSync(file) && (await readText(file));
    if (file && text) ledger.restore(contentsOf(parseUsageFile(text, file)));
    return ledger;
  }

  override add(batch: Batch): Promise<number[]> {
    this.isSaved = false;
    if (performance.now() - this.savedAt > SAVE_INTERVAL_MS) void this.save();
    return super.add(batch);
  }

  override close(): Promise<void> {
    return this.save();
  }

  private save(): Promise<void> {
    const { file } = this.settings;
    this.savedAt = performance.now();
    this.saving = this.saving.then(async () => {
      if (!file || this.isSaved) return;
      this.isSaved = true;
      await writeWhole(file, JSON.stringify(usageFileOf(await this.read()))).catch((error) => {
        this.isSaved = false;
        this.logger.warn({ reason: messageOf(error) }, "The usage record was not saved");
      });
    });
    return this.saving;
  }
}
