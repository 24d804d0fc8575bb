import type { Attributes, Span } from "@opentelemetry/api";
import type { Logger } from "../../../common/logger.js";
import { clientAttributes } from "../../../server/telemetry/http-attributes.js";
import { OperationTracing, STATUS } from "../../../server/telemetry/operation-tracing.js";
import { markFailed, Spans } from "../../../server/telemetry/spans.js";
import { SERVICE_NAMES, type TracingConfig } from "../../../server/telemetry/telemetry-config.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import type { SendUpstream, UpstreamRequest } from "../../upstream/upstream-request.js";
import type { Exchange, Policy } from "../policy.js";
import { fetchFailureCode } from "./fetch-failure-code.js";

/** A span for each operation, and under it one for each request that reaches a subgraph. */
export class Tracing extends OperationTracing implements Policy {
  readonly onlyWatchesFetches = true;
  private readonly endpoints = new WeakMap<Supergraph, Map<string, Attributes>>();

  constructor(
    config: TracingConfig,
    private readonly subgraphs: Readonly<Record<string, { url?: string; local?: unknown }>>,
    logger: Logger,
  ) {
    super(new Spans(config, SERVICE_NAMES.gateway, logger));
  }

  onSupergraph(supergraph: Supergraph): void {
    const endpoints = supergraph.subgraphs.map(({ name, url }): [string, Attributes] => {
      const own = this.subgraphs[name];
      return [name, own?.local ? { "sennit.local": true } : clientAttributes(own?.url ?? url)];
    });
    this.endpoints.set(supergraph, new Map(endpoints));
  }

  wrapFetch(exchange: Exchange, next: SendUpstream): SendUpstream {
    const parent = this.spanOf(exchange);
    return async (request) => {
      const attributes = {
        ...this.endpoints.get(exchange.supergraph)?.get(request.subgraph),
        "graphql.operation.type": request.kind,
        "sennit.subgraph": request.subgraph,
        "sennit.fetch_id": request.fetchId,
        "sennit.entities": request.batches.reduce((sum, { sent }) => sum + sent, 0),
      };
      const span = this.spans.startClient(`fetch ${request.subgraph}`, attributes, parent);
      try {
        const response = await next(this.under(span, request));
        span.setAttribute(STATUS, response.status);
        if (response.status >= 400) markFailed(span, String(response.status));
        return response;
      } catch (failure) {
        markFailed(span, fetchFailureCode(failure));
        throw failure;
      } finally {
        span.end();
      }
    };
  }

  onSubscribe(exchange: Exchange, request: UpstreamRequest): UpstreamRequest {
    return this.under(this.spanOf(exchange), request);
  }

  private under(span: Span, request: UpstreamRequest): UpstreamRequest {
    return { ...request, headers: this.spans.headersUnder(span, request.headers) };
  }
}
