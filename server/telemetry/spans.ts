import {
  type Attributes,
  type Context,
  defaultTextMapGetter,
  defaultTextMapSetter,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import { W3CTraceContextPropagator } from "@opentelemetry/core";
import type { TracerProvider } from "@opentelemetry/sdk-trace";
import type { Logger } from "../../common/logger.js";
import type { Caller } from "../service.js";
import { clientOf } from "./client-of.js";
import { createTracerProvider } from "./create-tracer-provider.js";
import { serverAttributes } from "./http-attributes.js";
import { OtelVariables } from "./otel-variables.js";
import type { TracingConfig } from "./telemetry-config.js";

/** Starts a server's spans, and carries their context in and out in headers. */
export class Spans {
  private readonly provider: TracerProvider;
  private readonly tracer: Tracer;
  private readonly propagator: W3CTraceContextPropagator | undefined;

  constructor(config: TracingConfig, defaultName: string, logger: Logger) {
    this.provider = createTracerProvider(config, defaultName, logger);
    this.tracer = this.provider.getTracer("sennit");
    if (new OtelVariables(logger).propagatesContext()) {
      this.propagator = new W3CTraceContextPropagator();
    }
  }

  /** @param startTime As `performance.now()` counts. */
  startServer(caller: Caller, startTime?: number): Span {
    const parent = this.propagator?.extract(ROOT_CONTEXT, caller.headers, defaultTextMapGetter);
    const options = { kind: SpanKind.SERVER, startTime };
    const span = this.tracer.startSpan("GraphQL Operation", options, parent ?? ROOT_CONTEXT);
    if (!span.isRecording()) return span;
    const { name, version } = clientOf(caller);
    return span.setAttributes({
      ...serverAttributes(caller),
      "sennit.request_id": caller.id,
      "client.name": name || undefined,
      "client.version": version || undefined,
    });
  }

  startClient(name: string, attributes: Attributes, parent: Span): Span {
    return this.tracer.startSpan(name, { kind: SpanKind.CLIENT, attributes }, contextOf(parent));
  }

  startInternal(name: string, attributes: Attributes, parent: Span): Span {
    return this.tracer.startSpan(name, { attributes }, contextOf(parent));
  }

  /** The headers, with `traceparent` and `tracestate` naming `span` as the parent. */
  headersUnder<Value>(
    span: Span,
    headers: Readonly<Record<string, Value>>,
  ): Readonly<Record<string, Value | string>> {
    if (!this.propagator) return headers;
    const { tracestate: _forwarded, ...own } = headers;
    this.propagator.inject(contextOf(span), own, defaultTextMapSetter);
    return own;
  }

  async close(): Promise<void> {
    // The exporter has already logged a failure to send the last spans.
    await this.provider.shutdown().catch(() => undefined);
  }
}

export function markFailed(span: Span, type: string): void {
  span.setAttribute("error.type", type).setStatus({ code: SpanStatusCode.ERROR });
}

function contextOf(span: Span): Context {
  return trace.setSpan(ROOT_CONTEXT, span);
}
