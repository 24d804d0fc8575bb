import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import type { Logger } from "../common/logger.js";
import type { Cors } from "./http/cors.js";
import type { BodyOwner } from "./http/read-body.js";
import type { BodyWriter } from "./http/response-writer.js";
import type { LargeInputs } from "./large-inputs.js";
import type { Limits } from "./limits.js";
import type { MemoryAccount } from "./memory/memory-account.js";
import type { MemoryBudget } from "./memory/memory-budget.js";
import type { Params } from "./read-params.js";
import { Refusal } from "./refusal.js";
import type { Service } from "./service.js";
import type { SheddingWarning } from "./telemetry/shedding-warning.js";
import type { Traffic } from "./traffic.js";
import type { Dialect } from "./websocket/dialect.js";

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
  readonly features: HttpFeatures;
}

/** Where the features that a config may switch on take part in a request. */
export interface HttpFeatures {
  /** Throws a `Refusal`. */
  checkCsrf?(headers: IncomingHttpHeaders): void;
  /** For a body that is an array. */
  readBatch?(bodies: readonly unknown[], host: Host, flight: Flight): Submission;
  /** For a body that is `multipart/form-data`. */
  readForm?(request: IncomingMessage, host: Host, flight: Flight): Promise<Submission>;
  /** How many milliseconds such a body may take. */
  formTimeout?: number;
  /** Gives the writer to use for a response's body. */
  compress?(outgoing: Outgoing, host: Host): BodyWriter;
  /** For WebSocket clients that know only the older protocol. */
  legacyDialect?: Dialect;
}

/** What a client sent. Its own `handle` stands in for the service's. */
export type Submission = Params & Partial<Pick<Service, "handle">>;

/** What a feature may do with a request that is in flight. */
export interface Flight extends BodyOwner {
  stopClock(): void;
  leave(): void;
  abort(refusal: Refusal): void;
}

/** A response whose head is about to be written. */
export interface Outgoing {
  readonly response: ServerResponse;
  /** Name, value, name, value. They may still be changed. */
  readonly headers: string[];
  /** Of the body. A stream has none. */
  readonly size: number | undefined;
  readonly writer: BodyWriter;
  readonly memory: MemoryAccount;
}

/** What a client is told of a failure. Anything but a `Refusal` is logged and masked. */
export function refusalFor(failure: unknown, host: Host, requestId: string): Refusal {
  if (failure instanceof Refusal) return failure;
  host.logger.error({ err: failure, requestId }, "A request failed unexpectedly");
  return Refusal.of("INTERNAL_SERVER_ERROR", `Unexpected error in request ${requestId}.`, 500);
}
