import type { Logger } from "../../common/logger.js";
import { checkOperationKind } from "../../server/check-operation-kind.js";
import type { Operation } from "../../server/document/operation.js";
import { dropInput } from "../../server/drop-input.js";
import type { Refusal } from "../../server/refusal.js";
import type { Caller, ClientRequest, Reply, Service } from "../../server/service.js";
import type { PreparedPlan } from "../executor/prepared-plan.js";
import type { Exchange, Policy } from "../policies/policy.js";
import { deferredReply } from "./deferred-reply.js";
import { Fetcher } from "./fetcher.js";
import type { Graph } from "./graph.js";
import { Hooks } from "./hooks.js";
import { subscriptionReply } from "./subscription/subscription-reply.js";

const NO_VARIABLES = Object.freeze({});

/**
 * Takes a request from its text to its reply: read, plan, execute, with the policies' hooks between
 * the steps. A hook is awaited only if it returns a promise, since each wait costs a microtask.
 */
export class Pipeline implements Service {
  readonly onConnect: Service["onConnect"];
  private readonly hooks: Hooks;
  private readonly mutations = new Set<Promise<unknown>>();

  constructor(
    /** The graph for new requests. */
    public graph: Graph,
    policies: readonly Policy[],
    private readonly logger: Logger,
    readonly trimConnectionParams: Service["trimConnectionParams"],
  ) {
    this.hooks = new Hooks(policies);
    if (this.hooks.onConnect.length > 0) this.onConnect = (peer) => this.hooks.connect(peer);
  }

  isReady(): Promise<boolean> {
    return this.hooks.isReady();
  }

  onRefused(refusal: Refusal, caller: Caller): void {
    this.hooks.refused(refusal, caller);
  }

  async handle(request: ClientRequest): Promise<Reply> {
    const { graph, hooks } = this;
    const exchange = this.begin(request);
    hooks.endOnAbort(exchange);
    try {
      for (const policy of hooks.onRequest) {
        const pending = policy.onRequest?.(exchange);
        if (pending) await pending;
        request.cancellation.throwIfAborted();
      }
      const operation = read(graph, exchange);
      for (const policy of hooks.onOperation) {
        const pending = policy.onOperation?.(exchange, operation);
        if (pending) await pending;
        request.cancellation.throwIfAborted();
      }
      const running = this.execute(graph, exchange, operation);
      if (operation.kind === "mutation") this.track(running);
      let reply = await running;
      if (hooks.onReply.length > 0) reply = await hooks.reply(exchange, reply);
      return hooks.endAfter(exchange, reply);
    } catch (failure) {
      hooks.end(exchange, failure);
      throw failure;
    }
  }

  /** Resolves when no mutation is running, not even one whose client has left. */
  async mutationsDone(): Promise<void> {
    await Promise.allSettled(this.mutations);
  }

  private begin(request: ClientRequest): Exchange {
    return {
      request,
      supergraph: this.graph.supergraph,
      logger: this.logger,
      startedAt: performance.now(),
      query: request.query,
      claims: undefined,
      operation: undefined,
      variables: NO_VARIABLES,
      denied: undefined,
      labels: undefined,
      plan: undefined,
      errorCount: 0,
      isEnded: false,
    };
  }

  private execute(graph: Graph, exchange: Exchange, operation: Operation): Promise<Reply> {
    const plan = makePlan(graph, exchange, operation);
    if (operation.kind === "subscription") {
      return subscriptionReply(graph, exchange, plan, this.hooks);
    }
    if (plan.deferred.length > 0) return deferredReply(graph, exchange, plan, this.hooks);

    // A mutation runs to its end, or a client that left would leave half of its fields undone.
    const { request } = exchange;
    const cancellation =
      operation.kind === "query" ? request.cancellation : request.memory.eviction;
    const fetcher = new Fetcher(exchange, graph.clients, cancellation, this.hooks.wrapFetch);
    const run = { variables: exchange.variables, send: fetcher.send, memory: request.memory };
    return graph.engine.execute(plan, run).then((answer) => {
      exchange.errorCount = answer.errorCount;
      fetcher.settleResponseHeaders(answer.errorCount === 0);
      return { kind: "single", body: answer.body, release: () => answer.release() };
    });
  }

  private track(mutation: Promise<unknown>): void {
    const forget = (): boolean => this.mutations.delete(mutation);
    this.mutations.add(mutation);
    mutation.then(forget, forget);
  }
}

function read({ engine }: Graph, exchange: Exchange): Operation {
  const { request } = exchange;
  const operation = engine.read(exchange.query, request.operationName, request.memory);
  exchange.operation = operation;
  checkOperationKind(request, operation.kind);
  exchange.variables = engine.coerceVariables(operation, request.variables, request.inputMemory);
  dropInput(request, exchange.variables);
  return operation;
}

function makePlan({ engine }: Graph, exchange: Exchange, operation: Operation): PreparedPlan {
  const { request, variables, denied, labels } = exchange;
  const defer = request.acceptsDefer && operation.kind !== "subscription";
  const plan = engine.plan(operation, { variables, denied, labels, defer }, request.memory);
  exchange.plan = plan;
  return plan;
}
