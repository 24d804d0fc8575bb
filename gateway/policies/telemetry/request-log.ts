import type { Logger } from "../../../common/logger.js";
import type { SendUpstream } from "../../upstream/upstream-request.js";
import type { Exchange, Policy } from "../policy.js";
import { codeOf, operationNameOf, outcomeOf } from "./outcome.js";

/** Logs no document, variable, header, claim or error message: any of them may hold a secret. */
export function createRequestLog(logger: Logger): Policy {
  return {
    wrapFetch: logger.isLevelEnabled("debug") ? logFetches : undefined,
    onEnd(exchange, failure) {
      const line = {
        requestId: exchange.request.id,
        traceId: exchange.traceId,
        kind: exchange.operation?.kind,
        operationName: operationNameOf(exchange),
        outcome: outcomeOf(exchange, failure),
        code: failure === undefined ? undefined : codeOf(failure),
        errors: exchange.errorCount,
        durationMs: since(exchange.startedAt),
      };
      logger.info(line, "Operation");
    },
    onRefused(refusal, { id }) {
      const line = { requestId: id, outcome: "refused", code: codeOf(refusal), errors: 0 };
      logger.info(line, "Operation");
    },
  };
}

function logFetches({ logger, request: { id } }: Exchange, next: SendUpstream): SendUpstream {
  return async (request) => {
    const startedAt = performance.now();
    const log = (result: object): void => {
      const { subgraph, batches } = request;
      const entities = batches.reduce((sum, { sent }) => sum + sent, 0);
      const line = { requestId: id, subgraph, entities, ...result, durationMs: since(startedAt) };
      logger.debug(line, "Subgraph request");
    };
    try {
      const response = await next(request);
      log({ status: response.status, bytes: response.body.length });
      return response;
    } catch (failure) {
      log({ code: codeOf(failure) });
      throw failure;
    }
  };
}

function since(start: number): number {
  return Math.round((performance.now() - start) * 100) / 100;
}
