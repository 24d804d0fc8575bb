import type { Logger } from "../../common/logger.js";
import type { Observer } from "./observer.js";
import { codeOf, operationNameOf, outcomeOf } from "./outcome.js";

/** Logs no document, variable, header, claim or error message: any of them may hold a secret. */
export function createOperationLog(logger: Logger): Observer {
  return {
    onEnd(observed, failure) {
      const line = {
        requestId: observed.request.id,
        traceId: observed.traceId,
        kind: observed.operation?.kind,
        operationName: operationNameOf(observed),
        outcome: outcomeOf(observed, failure),
        code: failure === undefined ? undefined : codeOf(failure),
        errors: observed.errorCount,
        durationMs: millisecondsSince(observed.startedAt),
      };
      logger.info(line, "Operation");
    },
    onRefused(refusal, { id }) {
      const line = { requestId: id, outcome: "refused", code: codeOf(refusal), errors: 0 };
      logger.info(line, "Operation");
    },
  };
}

export function millisecondsSince(start: number): number {
  return Math.round((performance.now() - start) * 100) / 100;
}
