import type { Attributes, Span } from "@opentelemetry/api";
import type { Logger } from "../../../common/logger.js";
import { Refusal } from "../../../server/refusal.js";
import type { Caller, Reply } from "../../../server/service.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import type { SendUpstream, UpstreamRequest } from "../../upstream/upstream-request.js";
import type { Exchange, Policy } from "../policy.js";
import { clientAttributes } from "./http-attributes.js";
import { codeOf, operationNameOf, outcomeOf } from "./outcome.js";
import { markFailed, Spans } from "./spans.js";
import type { TracingConfig } from "./telemetry-config.js";

const STATUS = "http.response.status_code";

/** A span for each operation, and under it one for each request that reaches a subgraph. */
export class Tracing implements Policy {
  private readonly spans: Spans;
  private readonly byExchange = new WeakMap<Exchange, Span>();
  private readonly endpoints = new WeakMap<Supergraph, Map<string, Attributes>>();
  /** The exchanges whose stream has begun, with status 200, however it may end. */
  private readonly streaming = new WeakSet<Exchange>();

  constructor(
    config: TracingConfig,
    private readonly subgraphs: Readonly<Record<string, { url?: string }>>,
    logger: Logger,
  ) {
    this.spans = new Spans(config, logger);
  }

  onSupergraph(supergraph: Supergraph): void {
    const endpoints = supergraph.subgraphs.map(
      ({ name, url }) => [name, clientAttributes(this.subgraphs[name]?.url ?? url)] as const,
    );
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
        markFailed(span, codeOf(failure));
        throw failure;
      } finally {
        span.end();
      }
    };
  }

  onSubscribe(exchange: Exchange, request: UpstreamRequest): UpstreamRequest {
    return this.under(this.spanOf(exchange), request);
  }

  onReply(exchange: Exchange, reply: Reply): Reply | undefined {
    if (reply.kind === "single") return undefined;
    const payloads = watchStart(reply.payloads, () => this.streaming.add(exchange));
    return { ...reply, payloads };
  }

  onEnd(exchange: Exchange, failure: unknown): void {
    const span = this.spanOf(exchange);
    const outcome = outcomeOf(exchange, failure);
    const isStreaming = this.streaming.has(exchange);
    const wasAnswered = isStreaming || outcome !== "cancelled";
    span.updateName(exchange.operation?.kind ?? "GraphQL Operation").setAttributes({
      "graphql.operation.type": exchange.operation?.kind,
      "graphql.operation.name": operationNameOf(exchange),
      "sennit.outcome": outcome,
      "sennit.errors": exchange.errorCount,
      [STATUS]: wasAnswered
        ? statusOf(exchange.request, isStreaming ? undefined : failure)
        : undefined,
    });
    if (failure !== undefined) markFailed(span, codeOf(failure));
    else if (outcome === "errors") markFailed(span, "GRAPHQL_ERRORS");
    span.end();
  }

  onRefused(refusal: Refusal, caller: Caller): void {
    const span = this.spans.startServer(caller);
    span.setAttributes({ "sennit.outcome": "refused", [STATUS]: statusOf(caller, refusal) });
    markFailed(span, codeOf(refusal));
    span.end();
  }

  close(): Promise<void> {
    return this.spans.close();
  }

  /** Made on first use and dated back, because a refusal may come before any of these hooks. */
  private spanOf(exchange: Exchange): Span {
    let span = this.byExchange.get(exchange);
    if (span) return span;
    span = this.spans.startServer(exchange.request, exchange.startedAt);
    this.byExchange.set(exchange, span);
    exchange.traceId = span.spanContext().traceId;
    return span;
  }

  private under(span: Span, request: UpstreamRequest): UpstreamRequest {
    return { ...request, headers: this.spans.headersUnder(span, request.headers) };
  }
}

function statusOf({ http }: Caller, failure: unknown): number | undefined {
  if (!http) return undefined;
  if (failure === undefined) return 200;
  return failure instanceof Refusal ? (failure.status ?? http.refusalStatus) : 500;
}

function watchStart(
  source: AsyncIterableIterator<string>,
  onNext: () => void,
): AsyncIterableIterator<string> {
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next() {
      onNext();
      return source.next();
    },
    return: async (reason) => (await source.return?.(reason)) ?? { done: true, value: undefined },
  };
}
