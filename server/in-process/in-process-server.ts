import type { Logger } from "../../common/logger.js";
import type { Host } from "../host.js";
import { Cors } from "../http/cors.js";
import { LargeInputs } from "../large-inputs.js";
import type { Limits } from "../limits.js";
import type { MemoryBudget } from "../memory/memory-budget.js";
import type { Service } from "../service.js";
import { SheddingWarning } from "../telemetry/shedding-warning.js";
import { Traffic } from "../traffic.js";
import { InProcessExchange, type Receiver } from "./in-process-exchange.js";

interface Options {
  readonly logger: Logger;
  readonly limits: Limits;
  /** A process has one budget, whatever it serves. */
  readonly memory: MemoryBudget;
}

/** Serves a `Service` to callers in this process, under the same limits as over HTTP. */
export class InProcessServer {
  private readonly host: Host;

  constructor(service: Service, { logger, limits, memory }: Options) {
    for (const cache of service.caches ?? []) memory.addReserve(cache);
    this.host = {
      service,
      limits,
      logger,
      cors: new Cors(undefined),
      traffic: new Traffic(limits, memory),
      memory,
      largeInputs: new LargeInputs(),
      shedding: new SheddingWarning(logger),
      features: {},
    };
  }

  /** For one request, which starts with `run`. */
  open(receiver: Receiver): InProcessExchange {
    return new InProcessExchange(this.host, receiver);
  }

  /** Ends subscriptions, and gives requests in flight up to `graceMs` to finish. */
  async close(graceMs: number): Promise<void> {
    const { traffic, shedding } = this.host;
    traffic.startDraining();
    await traffic.whenIdle(graceMs);
    traffic.state = "closed";
    shedding.flush();
  }
}
