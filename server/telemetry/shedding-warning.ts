import type { Logger } from "../../common/logger.js";
import type { Observer } from "./observer.js";
import { codeOf } from "./outcome.js";

/** An overloaded server sheds thousands of requests a second, and one line says as much. */
const QUIET_MS = 1000;

/** Warns of the requests that the server turns away with 503, whether or not requests are logged. */
export function createSheddingWarning(logger: Logger): Observer {
  const unlogged = new Map<string, { count: number; setting: unknown }>();
  let quiet: NodeJS.Timeout | undefined;

  function flush(): void {
    clearTimeout(quiet);
    quiet = unlogged.size > 0 ? setTimeout(flush, QUIET_MS).unref() : undefined;
    for (const [code, facts] of unlogged)
      logger.warn({ code, ...facts }, "Requests are being shed");
    unlogged.clear();
  }

  return {
    onRefused(refusal) {
      if (refusal.status !== 503) return;
      const code = codeOf(refusal);
      const count = (unlogged.get(code)?.count ?? 0) + 1;
      unlogged.set(code, { count, setting: refusal.errors[0]?.extensions?.setting });
      if (!quiet) flush();
    },
    close: flush,
  };
}
