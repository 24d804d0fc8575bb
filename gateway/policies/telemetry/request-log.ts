import type { Logger } from "../../../common/logger.js";
import { createOperationLog, millisecondsSince } from "../../../server/telemetry/operation-log.js";
import type { SendUpstream } from "../../upstream/upstream-request.js";
import type { Exchange, Policy } from "../policy.js";
import { fetchFailureCode } from "./fetch-failure-code.js";

/** A line for each operation, and at `debug` one for each subgraph request. */
export function createRequestLog(logger: Logger): Policy {
  return {
    wrapFetch: logger.isLevelEnabled("debug") ? logFetches : undefined,
    onlyWatchesFetches: true,
    ...createOperationLog(logger),
  };
}

function logFetches({ logger, request: { id } }: Exchange, next: SendUpstream): SendUpstream {
  return async (request) => {
    const startedAt = performance.now();
    const log = (result: object): void => {
      const { subgraph, batches } = request;
      const entities = batches.reduce((sum, { sent }) => sum + sent, 0);
      const line = {
        requestId: id,
        subgraph,
        entities,
        ...result,
        durationMs: millisecondsSince(startedAt),
      };
      logger.debug(line, "Subgraph request");
    };
    try {
      const response = await next(request);
      log({ status: response.status, bytes: response.body.length });
      return response;
    } catch (failure) {
      log({ code: fetchFailureCode(failure) });
      throw failure;
    }
  };
}
