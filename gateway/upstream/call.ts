/**
 * Sends one request to a subgraph.
 *
 * In: a request with its headers. Out: a whole response, whatever its status, or a `SubgraphFailure`.
 * Refuse at once if the queue is full or the circuit is open. Otherwise make an attempt, and tell the
 * circuit breaker how it ended. After an outage, a query is tried again as its settings allow.
 */
import type { SubgraphFailure, SubgraphResponse } from "../executor/send-fetch.js";
import type { AttemptListener } from "./attempt.js";
import type { CircuitBreaker } from "./circuit-breaker.js";
import { cancelled, circuitOpen, httpError, overloaded } from "./failures.js";
import { retryDelay } from "./retry-delay.js";
import type { SubgraphSettings } from "./subgraph-settings.js";
import type { UpstreamRequest } from "./upstream-request.js";

/** How attempts reach a subgraph: over HTTP, or in this process. */
export interface Transport {
  /** Whether another would have to wait for a connection. */
  readonly isBusy: boolean;
  /** Whether the queue has no room for another. */
  readonly isFull: boolean;
  send(request: UpstreamRequest, listener: AttemptListener): void;
  sendOnNewSocket(request: UpstreamRequest, listener: AttemptListener): void;
  close(): Promise<void>;
}

/** What all calls to one subgraph share. */
export interface Callee {
  readonly settings: SubgraphSettings;
  readonly connections: Transport;
  readonly breaker: CircuitBreaker | undefined;
  logFailure(failure: SubgraphFailure): void;
}

const RETRIED_STATUSES = new Set([429, 502, 503, 504]);
const OUTAGES = new Set(["SUBGRAPH_UNAVAILABLE", "SUBGRAPH_TIMEOUT"]);

/** One request to a subgraph, through as many attempts as it is allowed. */
export class Call implements AttemptListener {
  private retries = 0;
  private triedNewSocket = false;
  private sentAt = 0;

  constructor(
    private readonly callee: Callee,
    private readonly request: UpstreamRequest,
    private readonly resolve: (response: SubgraphResponse) => void,
    private readonly reject: (failure: SubgraphFailure) => void,
  ) {}

  start(): void {
    const { settings, connections, breaker } = this.callee;
    if (breaker) this.sentAt = performance.now();
    if (this.request.cancellation?.cancelled) this.reject(cancelled());
    else if (connections.isFull) this.onFailure(overloaded(settings.name), false);
    else if (breaker && !breaker.admit()) this.reject(circuitOpen(settings.name));
    else connections.send(this.request, this);
  }

  onResponse(response: SubgraphResponse): void {
    const { callee } = this;
    const isDown = isOutage(response);
    if (isDown) callee.logFailure(httpError(callee.settings.name, response.status));
    if (isDown) callee.breaker?.recordFailure(this.request.client, this.sentAt);
    else callee.breaker?.recordSuccess(this.request.client);
    const isRetried = response.status >= 400 && RETRIED_STATUSES.has(response.status);
    if (!isRetried || !this.retry(response.headers["retry-after"])) this.resolve(response);
  }

  onFailure(failure: SubgraphFailure, lostSocket: boolean): void {
    // A reused socket may have been closed by the subgraph, so a query gets one more try.
    if (lostSocket && !this.triedNewSocket && this.request.kind === "query") {
      this.triedNewSocket = true;
      this.callee.connections.sendOnNewSocket(this.request, this);
      return;
    }
    if (failure.code !== "REQUEST_CANCELLED") this.callee.logFailure(failure);
    const isOutage = OUTAGES.has(failure.code);
    if (isOutage) this.callee.breaker?.recordFailure(this.request.client, this.sentAt);
    if (!isOutage || !this.retry()) this.reject(failure);
  }

  /** Schedules another attempt, if one is allowed. */
  private retry(retryAfter?: string): boolean {
    const { kind, cancellation } = this.request;
    if (kind !== "query" || this.callee.breaker?.isOpen) return false;
    const delay = retryDelay(this.callee.settings, this.retries++, retryAfter);
    if (delay === undefined) return false;

    const wake = (): void => {
      clearTimeout(timer);
      cancellation?.remove(wake);
      this.start();
    };
    const timer = setTimeout(wake, delay);
    cancellation?.add(wake);
    return true;
  }
}

/** GraphQL errors under status 500 do not count: one client's bad input can cause them. */
function isOutage(response: SubgraphResponse): boolean {
  if (response.status !== 500) return response.status > 500;
  return !String(response.headers["content-type"]).includes("json");
}
