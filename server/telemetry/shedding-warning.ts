import type { Logger } from "../../common/logger.js";
import type { Refusal } from "../refusal.js";
import { codeOf } from "./outcome.js";

/** An overloaded server sheds thousands of requests a second, and one line says as much. */
const QUIET_MS = 1000;

/** Warns of what the server turns away or cuts off with 503, whether or not requests are logged. */
export class SheddingWarning {
  private readonly unlogged = new Map<string, { count: number; setting: unknown }>();
  private quiet: NodeJS.Timeout | undefined;

  constructor(private readonly logger: Logger) {}

  note(refusal: Refusal): void {
    if (refusal.status !== 503) return;
    const code = codeOf(refusal);
    const count = (this.unlogged.get(code)?.count ?? 0) + 1;
    this.unlogged.set(code, { count, setting: refusal.errors[0]?.extensions?.setting });
    if (!this.quiet) this.flush();
  }

  flush(): void {
    const { unlogged, logger } = this;
    clearTimeout(this.quiet);
    this.quiet = unlogged.size > 0 ? setTimeout(() => this.flush(), QUIET_MS).unref() : undefined;
    for (const [code, facts] of unlogged) {
      logger.warn({ code, ...facts }, "Requests are being shed");
    }
    unlogged.clear();
  }
}
