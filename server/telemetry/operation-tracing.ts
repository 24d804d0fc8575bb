import type { Span } from "@opentelemetry/api";
import { Refusal } from "../refusal.js";
import type { Caller, Reply } from "../service.js";
import type { Observed, Observer } from "./observer.js";
import { codeOf, operationNameOf, outcomeOf } from "./outcome.js";
import { markFailed, type Spans } from "./spans.js";

export const STATUS = "http.response.status_code";

/** A span for each operation that a server is asked for, in its caller's trace. */
export class OperationTracing implements Observer {
  private readonly byRequest = new WeakMap<Observed, Span>();
  /** The requests whose stream has begun, with status 200, however it may end. */
  private readonly streaming = new WeakSet<Observed>();

  constructor(protected readonly spans: Spans) {}

  onReply(observed: Observed, reply: Reply): Reply | undefined {
    if (reply.kind === "single") return undefined;
    const payloads = watchStart(reply.payloads, () => this.streaming.add(observed));
    return { ...reply, payloads };
  }

  onEnd(observed: Observed, failure: unknown): void {
    const span = this.spanOf(observed);
    const outcome = outcomeOf(observed, failure);
    const isStreaming = this.streaming.has(observed);
    const wasAnswered = isStreaming || outcome !== "cancelled";
    span.updateName(observed.operation?.kind ?? "GraphQL Operation").setAttributes({
      "graphql.operation.type": observed.operation?.kind,
      "graphql.operation.name": operationNameOf(observed),
      "sennit.outcome": outcome,
      "sennit.errors": observed.errorCount,
      [STATUS]: wasAnswered
        ? statusOf(observed.request, isStreaming ? undefined : failure)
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
  protected spanOf(observed: Observed): Span {
    let span = this.byRequest.get(observed);
    if (span) return span;
    span = this.spans.startServer(observed.request, observed.startedAt);
    this.byRequest.set(observed, span);
    observed.traceId = span.spanContext().traceId;
    return span;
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
