import { parseJson } from "../../../common/json.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import { type Memory, withSubaccount } from "../../../server/memory/memory-account.js";
import { Refusal } from "../../../server/refusal.js";
import type { Reply } from "../../../server/service.js";
import type { SubgraphResponse } from "../../executor/send-fetch.js";
import type { ResponseAfterPlugins } from "../../upstream/headers/client-vary.js";
import type { UpstreamRequest } from "../../upstream/upstream-request.js";
import { isPercentLabel } from "../percent-labels.js";
import type { Exchange, Policy } from "../policy.js";
import { checkHeader, contextOf } from "./context-of.js";
import type { GatewayPlugin, PluginContext, PluginSubgraphRequest } from "./gateway-plugin.js";
import { LazyResult } from "./lazy-result.js";
import { rewrittenStream } from "./rewritten-stream.js";

/** Fits one plugin into the pipeline, with only the hooks that it needs. */
export function createPluginPolicy(plugin: GatewayPlugin): Policy {
  const runner = new PluginRunner(plugin);
  const policy: Policy = { close: () => plugin.close?.(), fetchesPerClient: true };
  if (plugin.onRequest || plugin.grantPolicies) {
    policy.onRequest = (exchange) => runner.request(exchange);
  }
  if (plugin.onOperation || plugin.overrideLabels) {
    policy.onOperation = (exchange, { kind, name, text }) =>
      runner.run(exchange, async (context) => {
        await plugin.onOperation?.({ kind, name, text, variables: exchange.variables }, context);
        await runner.switchLabelsOn(exchange, context);
      });
  }
  if (plugin.onSubgraphRequest) {
    policy.onSubscribe = (exchange, request) => runner.subgraphRequest(exchange, request);
  }
  if (plugin.onSubgraphRequest || plugin.onSubgraphResponse) {
    policy.wrapFetch = (exchange, next) => async (request) => {
      const sent = await runner.subgraphRequest(exchange, request);
      const received: ResponseAfterPlugins = await next(sent);
      const response = await runner.subgraphResponse(exchange, request.subgraph, received);
      // The client's `Vary` depends on what was sent, and an inner plugin has the last word on that.
      const { sentHeaders = plugin.onSubgraphRequest && sent.headers } = received;
      const { status, headers, body } = response;
      return { status, headers, body, sentHeaders };
    };
  }
  if (plugin.onResponse) policy.onReply = (exchange, reply) => runner.reply(exchange, reply);
  return policy;
}

class PluginRunner {
  constructor(private readonly plugin: GatewayPlugin) {}

  /** What a plugin throws by accident goes to the log, and never to the client. */
  async run<Result>(
    exchange: Exchange,
    hook: (context: PluginContext, memory: Memory) => Result | Promise<Result>,
  ): Promise<Result> {
    const context = contextOf(exchange);
    try {
      return await withSubaccount(exchange.request.memory, async (memory) => hook(context, memory));
    } catch (error) {
      if (error instanceof Refusal) throw error;
      context.logger.error({ plugin: this.plugin.name, err: error }, "A plugin failed");
      throw Refusal.of("PLUGIN_FAILED", "A plugin of the gateway failed.", 500);
    }
  }

  request(exchange: Exchange): Promise<void> {
    if (this.plugin.grantPolicies) {
      const earlier = exchange.decidePolicies;
      exchange.decidePolicies = async (names) => {
        const granted = await this.run(exchange, async (context) =>
          chosen(names, await this.plugin.grantPolicies?.(names, context)),
        );
        return new Set([...granted, ...((await earlier?.(names)) ?? [])]);
      };
    }
    return this.run(exchange, (context) => this.plugin.onRequest?.(context));
  }

  async switchLabelsOn(exchange: Exchange, context: PluginContext): Promise<void> {
    if (!this.plugin.overrideLabels) return;
    const labels = [...exchange.supergraph.overrideLabels].filter((each) => !isPercentLabel(each));
    if (labels.length === 0) return;
    const on = chosen(labels, await this.plugin.overrideLabels(labels, context));
    exchange.labels = new Set([...(exchange.labels ?? []), ...on]);
  }

  async subgraphRequest(exchange: Exchange, request: UpstreamRequest): Promise<UpstreamRequest> {
    if (!this.plugin.onSubgraphRequest) return request;
    return this.run(exchange, async (context, memory) => {
      const view = viewOf(request, memory);
      await this.plugin.onSubgraphRequest?.(view, context);
      return { ...request, headers: checkedHeaders(view.headers) };
    });
  }

  async subgraphResponse(
    exchange: Exchange,
    subgraph: string,
    response: SubgraphResponse,
  ): Promise<SubgraphResponse> {
    if (!this.plugin.onSubgraphResponse) return response;
    const { status, headers, body } = response;
    const text = await this.run(exchange, async (context, memory) => {
      const view = Object.assign(new LazyResult(body, memory), { subgraph, status, headers });
      await this.plugin.onSubgraphResponse?.(view, context);
      return view.rewritten();
    });
    return text === undefined ? response : { status, headers, body: Buffer.from(text) };
  }

  async reply(exchange: Exchange, reply: Reply): Promise<Reply> {
    const rewrite = (body: Uint8Array | string): Promise<string | undefined> =>
      this.run(exchange, async (context, memory) => {
        memory.take(body.length);
        // A copy: the plugin may read it late, when the body's memory holds another client's response.
        const view = new LazyResult(typeof body === "string" ? body : Buffer.from(body), memory);
        await this.plugin.onResponse?.(view, context);
        return view.rewritten();
      });
    if (reply.kind !== "single") {
      return { ...reply, payloads: rewrittenStream(reply.payloads, rewrite) };
    }
    const body = await rewrite(reply.body);
    return body === undefined ? reply : { kind: "single", body, release: () => reply.release?.() };
  }
}

function chosen(offered: readonly string[], answer: readonly string[] | undefined): string[] {
  if (!Array.isArray(answer)) throw new TypeError("The hook must return a list of names.");
  return offered.filter((name) => answer.includes(name));
}

function viewOf(
  { subgraph, kind, query, body, headers }: UpstreamRequest,
  memory: Memory,
): PluginSubgraphRequest {
  let variables: Record<string, unknown> | undefined;
  return {
    subgraph,
    kind,
    query,
    // The rules' result may serve other requests too.
    headers: structuredClone(headers),
    get variables() {
      if (!variables) memory.take(parsedSize(body));
      variables ??= (parseJson(body.toString()) as { variables?: typeof variables }).variables;
      return variables ?? {};
    },
  };
}

function checkedHeaders(headers: PluginSubgraphRequest["headers"]): UpstreamRequest["headers"] {
  const entries = Object.entries(headers).flatMap(([given, value]) => {
    if (value === undefined) return [];
    const name = given.toLowerCase();
    for (const line of [value].flat()) checkHeader(name, line);
    return [[name, value] as const];
  });
  return Object.fromEntries(entries);
}
