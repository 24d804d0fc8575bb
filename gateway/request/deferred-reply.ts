import { Cancellation } from "../../server/cancellation.js";
import type { StreamReply } from "../../server/service.js";
import { watchEnd } from "../../server/streams/watch-end.js";
import type { PreparedPlan } from "../executor/prepared-plan.js";
import type { Exchange } from "../policies/policy.js";
import { Fetcher } from "./fetcher.js";
import type { Graph } from "./graph.js";
import type { Hooks } from "./hooks.js";

/** Resolves with the first payload at hand, so that its fetches can give the client headers. */
export async function deferredReply(
  { engine, clients }: Graph,
  exchange: Exchange,
  plan: PreparedPlan,
  hooks: Hooks,
): Promise<StreamReply> {
  const { request, operation, variables } = exchange;
  const stop = new Cancellation();
  const end = (): void => stop.cancel();
  const fetcher = new Fetcher(exchange, clients, stop, hooks.wrapFetch);
  const source = engine.executeDeferred(plan, {
    variables,
    send: fetcher.send,
    memory: request.memory,
    incrementalSpec: request.incrementalSpec,
    onErrors: (count) => (exchange.errorCount += count),
  });

  // Every field of a mutation has run by the first payload, and only then may it be cancelled.
  (operation?.kind === "query" ? request.cancellation : request.memory.eviction).add(end);
  let first: IteratorResult<string> | undefined = await source.next();
  if (operation?.kind === "mutation") request.cancellation.add(end);
  fetcher.settleResponseHeaders(false);

  const payloads = {
    async next(): Promise<IteratorResult<string>> {
      const next = first ?? source.next();
      first = undefined;
      return next;
    },
  };
  const close = (): void => {
    end();
    void source.return?.();
  };
  return { kind: "defer", payloads: watchEnd(payloads, close) };
}
