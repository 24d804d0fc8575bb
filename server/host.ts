import type { Logger } from "../common/logger.js";
import type { Cors } from "./http/cors.js";
import type { LargeInputs } from "./large-inputs.js";
import type { Limits } from "./limits.js";
import type { MemoryBudget } from "./memory/memory-budget.js";
import { Refusal } from "./refusal.js";
import type { Service } from "./service.js";
import type { SheddingWarning } from "./telemetry/shedding-warning.js";
import type { Traffic } from "./traffic.js";

/** What the transports of one server share. */
export interface Host {
  readonly service: Service;
  readonly limits: Limits;
  readonly logger: Logger;
  readonly cors: Cors;
  readonly traffic: Traffic;
  readonly memory: MemoryBudget;
  readonly largeInputs: LargeInputs;
  readonly shedding: SheddingWarning;
}

/** What a client is told of a failure. Anything but a `Refusal` is logged and masked. */
export function refusalFor(failure: unknown, host: Host, requestId: string): Refusal {
  if (failure instanceof Refusal) return failure;
  host.logger.error({ err: failure, requestId }, "A request failed unexpectedly");
  return Refusal.of("INTERNAL_SERVER_ERROR", `Unexpected error in request ${requestId}.`, 500);
}
