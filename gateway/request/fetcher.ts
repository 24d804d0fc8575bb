import type { Cancellation } from "../../server/cancellation.js";
import type { BodySink, SendFetch, SubgraphRequest } from "../executor/send-fetch.js";
import type { Exchange, Policy } from "../policies/policy.js";
import { ResponseHeaders } from "../upstream/headers/response-headers.js";
import type { SubgraphClients } from "../upstream/subgraph-clients.js";
import {
  type HeaderMap,
  NO_HEADERS,
  type SendUpstream,
  type UpstreamRequest,
} from "../upstream/upstream-request.js";

/** Takes one exchange's fetches through the header rules and the policies to the subgraphs. */
export class Fetcher {
  private readonly wrapped: SendUpstream | undefined;
  private readonly mayKeepBodies: boolean;
  /** Absent when there are no response rules, and once the client's headers are settled. */
  private responseHeaders: ResponseHeaders | undefined;

  /** @param wrappers The policies that have `wrapFetch`, innermost first. */
  constructor(
    private readonly exchange: Exchange,
    private readonly clients: SubgraphClients,
    private readonly cancellation: Cancellation | undefined,
    wrappers: readonly Policy[],
  ) {
    if (clients.hasResponseRules) this.responseHeaders = new ResponseHeaders(exchange, clients);
    this.mayKeepBodies = wrappers.some((policy) => !policy.onlyWatchesFetches);
    if (wrappers.length === 0) return;
    let hasBegun = false;
    let send: SendUpstream = (request) => {
      // A mutation that a plugin held up past its deadline must not begin after all.
      const { reason } = exchange.request.cancellation;
      if (reason && !hasBegun) return Promise.reject(reason);
      hasBegun = true;
      return clients.get(request.subgraph).send(request);
    };
    for (const policy of wrappers) send = policy.wrapFetch?.(exchange, send) ?? send;
    this.wrapped = send;
  }

  readonly send: SendFetch = (request, sink) => {
    const outgoing = this.prepare(request, this.mayKeepBodies ? undefined : sink);
    const subgraph = this.clients.get(request.subgraph);
    const sent = this.wrapped ? this.wrapped(outgoing) : subgraph.send(outgoing);
    if (!this.responseHeaders && !subgraph.masksErrors) return sent;
    return sent.then((response) => {
      this.responseHeaders?.add(outgoing, response);
      return subgraph.masked(response, outgoing.client.id);
    });
  };

  prepare(
    { subgraph, kind, body, query, fetchId, batches }: SubgraphRequest,
    sink?: BodySink,
  ): UpstreamRequest {
    const { request, operation } = this.exchange;
    const headers = this.headersFor(subgraph);
    const { cancellation } = this;
    const isJoin = operation?.kind === "subscription";
    return {
      subgraph,
      kind,
      body,
      query,
      fetchId,
      batches,
      headers,
      cancellation,
      client: request,
      isJoin,
      sink: isJoin ? undefined : sink,
    };
  }

  /** What the header rules give for this client. */
  headersFor(subgraph: string): HeaderMap {
    const { request, claims } = this.exchange;
    return (
      this.clients.get(subgraph).requestRules?.apply({
        headers: request.headers,
        claims,
        initPayload: request.connectionParams,
      }) ?? NO_HEADERS
    );
  }

  /** For a stream whose headers have gone out. */
  ignoreResponseHeaders(): void {
    this.responseHeaders = undefined;
  }

  /** Hands the client the headers that the response rules have given so far. */
  settleResponseHeaders(isCacheable: boolean): void {
    this.responseHeaders?.settle(isCacheable);
    this.responseHeaders = undefined;
  }
}
