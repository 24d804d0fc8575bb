import type { Logger } from "../../common/logger.js";
import { messageOf } from "../../common/message-of.js";
import type { SubgraphFailure, SubgraphResponse } from "../executor/send-fetch.js";
import { Call, type Callee, type Transport } from "./call.js";
import { CircuitBreaker } from "./circuit-breaker.js";
import { Connections } from "./connections.js";
import { errorMask, masksErrors } from "./error-mask.js";
import { overloaded } from "./failures.js";
import { HeaderRules } from "./headers/header-rules.js";
import type { HeaderRuleLists } from "./headers/header-rules-schema.js";
import { LocalConnections } from "./local/local-connections.js";
import type { SubgraphSettings } from "./subgraph-settings.js";
import { JoinQueue } from "./subscriptions/join-queue.js";
import type { UpstreamRequest } from "./upstream-request.js";

/** A subgraph that is down fails thousands of requests a second, and one line says as much. */
const QUIET_MS = 1000;

/** The way to one subgraph. It outlives a reload that leaves the subgraph's URL alone. */
export class SubgraphClient implements Callee {
  readonly connections: Transport;
  readonly breaker: CircuitBreaker | undefined;
  /** Absent when there are no rules. */
  readonly requestRules: HeaderRules | undefined;
  readonly responseRules: HeaderRules | undefined;
  readonly masksErrors: boolean;
  /** Joins have connections of their own, so that they never take the queries' room. */
  private joins: { readonly connections: Transport; readonly queue: JoinQueue } | undefined;
  /** So have requests with files, which last as long as their clients take. */
  private uploads: Callee | undefined;
  /** And shadows, which never wait, are never tried again, and cannot open the circuit. */
  private shadows: Callee | undefined;
  private quietUntil = 0;
  private unlogged = 0;

  constructor(
    readonly settings: SubgraphSettings,
    { request, response }: HeaderRuleLists,
    private readonly logger: Logger,
  ) {
    this.connections = transportFor(settings);
    this.masksErrors = masksErrors(settings);
    this.requestRules = request.length > 0 ? new HeaderRules(request) : undefined;
    this.responseRules = response.length > 0 ? new HeaderRules(response) : undefined;
    this.breaker = settings.circuit_breaker
      ? new CircuitBreaker(settings.circuit_breaker, (isOpen) => this.logCircuit(isOpen))
      : undefined;
  }

  send(request: UpstreamRequest): Promise<SubgraphResponse> {
    if (request.form) {
      this.uploads ??= this.over(transportFor(this.settings));
      return call(this.uploads, request);
    }
    if (request.isShadow) return this.sendShadow(request);
    if (!request.isJoin) return call(this, request);
    this.joins ??= this.openJoins();
    return this.joins.queue.send(request);
  }

  /** The response with its `errors` settings. It comes last, so plugins and caches see the original. */
  masked(response: SubgraphResponse, requestId: string): SubgraphResponse {
    if (!this.masksErrors) return response;
    const { status, headers, body } = response;
    return { status, headers, body, mask: errorMask(this.settings, this.logger, requestId) };
  }

  async close(): Promise<void> {
    const ways = [this, this.joins, this.uploads, this.shadows];
    await Promise.all(ways.map((way) => way?.connections.close()));
  }

  logFailure({ code, message, cause }: SubgraphFailure): void {
    this.unlogged++;
    if (performance.now() < this.quietUntil) return;
    const reason = cause ? messageOf(cause) || (cause as NodeJS.ErrnoException).code : undefined;
    this.logger.warn({ subgraph: this.settings.name, code, reason, count: this.unlogged }, message);
    this.quietUntil = performance.now() + QUIET_MS;
    this.unlogged = 0;
  }

  private sendShadow(request: UpstreamRequest): Promise<SubgraphResponse> {
    const settings = { ...this.settings, retries: 0, max_queued: 0 };
    if (this.breaker?.isOpen || this.connections.isBusy)
      return Promise.reject(overloaded(settings.name));
    this.shadows ??= { ...this.over(transportFor(settings)), settings, breaker: undefined };
    return call(this.shadows, request);
  }

  private openJoins(): NonNullable<SubgraphClient["joins"]> {
    const { settings } = this;
    const most = Math.ceil(settings.max_connections / 2);
    const connections = transportFor({
      ...settings,
      max_connections: most,
      max_queued: Number.POSITIVE_INFINITY,
    });
    const callee = this.over(connections);
    return { connections, queue: new JoinQueue(most, (request) => call(callee, request)) };
  }

  /** The same subgraph, by other connections. */
  private over(connections: Transport): Callee {
    const { settings, breaker } = this;
    return { settings, connections, breaker, logFailure: this.logFailure.bind(this) };
  }

  private logCircuit(isOpen: boolean): void {
    const subgraph = this.settings.name;
    if (isOpen) this.logger.warn({ subgraph }, "The circuit breaker opened.");
    else this.logger.info({ subgraph }, "The circuit breaker closed.");
  }
}

function transportFor(settings: SubgraphSettings): Transport {
  const { server } = settings;
  return server ? new LocalConnections(settings, server) : new Connections(settings);
}

function call(callee: Callee, request: UpstreamRequest): Promise<SubgraphResponse> {
  return new Promise((resolve, reject) => new Call(callee, request, resolve, reject).start());
}
