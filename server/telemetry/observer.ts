import type { Operation } from "../document/operation.js";
import type { Refusal } from "../refusal.js";
import type { Caller, ClientRequest, Reply } from "../service.js";

/** What logs, metrics and spans know of one request, in a gateway or a subgraph. */
export interface Observed {
  readonly request: ClientRequest;
  /** The `performance.now()` at which the whole request had arrived. */
  readonly startedAt: number;
  /** Set once it has been read and found valid. */
  operation: Operation | undefined;
  /** How many errors the response has, once it is written. */
  errorCount: number;
  /** Set when tracing is on. */
  traceId?: string;
  /** Set once the metrics count it as running. */
  runningAs?: Operation["kind"];
}

/** Follows requests. In the gateway, each observer is one of the policies. */
export interface Observer {
  onOperation?(observed: Observed, operation: Operation): void;
  /** May give a reply to send in its place. */
  onReply?(observed: Observed, reply: Reply): Reply | undefined;
  onEnd?(observed: Observed, failure: unknown): void;
  /** For what was turned away before it became a request to the service. */
  onRefused?(refusal: Refusal, caller: Caller): void;
  close?(): void | Promise<void>;
}
