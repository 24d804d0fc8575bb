import type { Logger } from "../../common/logger.js";
import type { Caller } from "../service.js";
import { clientOf } from "./client-of.js";
import type { Observer } from "./observer.js";
import { codeOf, operationNameOf, outcomeOf } from "./outcome.js";

/** Logs no document, variable, claim or error message: any of them may hold a secret. */
export function createOperationLog(logger: Logger): Observer {
  return {
    onEnd(observed, failure) {
      const line = {
        requestId: observed.request.id,
        traceId: observed.traceId,
        kind: observed.operation?.kind,
        operationName: operationNameOf(observed),
        ...clientFields(observed.request),
        outcome: outcomeOf(observed, failure),
        code: failure === undefined ? undefined : codeOf(failure),
        errors: observed.errorCount,
        durationMs: millisecondsSince(observed.startedAt),
      };
      logger.info(line, "Operation");
    },
    onRefused(refusal, caller) {
      const result = { outcome: "refused", code: codeOf(refusal), errors: 0 };
      const line = { requestId: caller.id, ...clientFields(caller), ...result };
      logger.info(line, "Operation");
    },
  };
}

function clientFields(caller: Caller): object {
  const { name, version } = clientOf(caller);
  return { clientName: name || undefined, clientVersion: version || undefined };
}

export function millisecondsSince(start: number): number {
  return Math.round((performance.now() - start) * 100) / 100;
}
