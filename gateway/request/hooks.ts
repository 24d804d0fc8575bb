import type { Refusal } from "../../server/refusal.js";
import type { Caller, Peer, Reply } from "../../server/service.js";
import { watchEnd } from "../../server/streams/watch-end.js";
import type { Exchange, Policy } from "../policies/policy.js";

/** For each hook, the policies that have it, in the order in which they are called. */
export class Hooks {
  readonly onRequest: readonly Policy[];
  readonly onOperation: readonly Policy[];
  readonly wrapFetch: readonly Policy[];
  readonly onSubscribe: readonly Policy[];
  readonly onReload: readonly Policy[];
  readonly onReply: readonly Policy[];
  readonly onConnect: readonly Policy[];
  private readonly onEnd: readonly Policy[];

  constructor(private readonly policies: readonly Policy[]) {
    const having = (hook: keyof Policy): Policy[] => policies.filter((policy) => policy[hook]);
    this.onRequest = having("onRequest");
    this.onOperation = having("onOperation");
    this.wrapFetch = having("wrapFetch").reverse();
    this.onSubscribe = having("onSubscribe");
    this.onReload = having("onReload");
    this.onReply = having("onReply");
    this.onConnect = having("onConnect");
    this.onEnd = having("onEnd");
  }

  async isReady(): Promise<boolean> {
    const answers = this.policies.map((policy) => policy.isReady?.() ?? true);
    return (await Promise.all(answers)).every(Boolean);
  }

  /** Resolves to the earliest time at which a policy wants the socket closed. */
  async connect(peer: Peer): Promise<number | undefined> {
    const times: number[] = [];
    for (const policy of this.onConnect) {
      const time = await policy.onConnect?.(peer);
      if (time !== undefined) times.push(time);
    }
    return times.length > 0 ? Math.min(...times) : undefined;
  }

  refused(refusal: Refusal, caller: Caller): void {
    for (const policy of this.policies) policy.onRefused?.(refusal, caller);
  }

  /** A request that runs out of time or memory ends then, though a plugin may never return. */
  endOnAbort(exchange: Exchange): void {
    if (this.onEnd.length === 0) return;
    const { cancellation } = exchange.request;
    cancellation.add(() => cancellation.reason && this.end(exchange, cancellation.reason));
  }

  /** The reply as the policies leave it. If one of them throws, the reply is given up. */
  async reply(exchange: Exchange, original: Reply): Promise<Reply> {
    let reply = original;
    try {
      for (const policy of this.onReply) reply = (await policy.onReply?.(exchange, reply)) ?? reply;
      return reply;
    } catch (error) {
      if (reply.kind === "single") reply.release?.();
      else await reply.payloads.return?.();
      throw error;
    }
  }

  /** Ends the exchange now, or when its stream ends. */
  endAfter(exchange: Exchange, reply: Reply): Reply {
    if (this.onEnd.length === 0) return reply;
    if (reply.kind === "single") {
      this.end(exchange, undefined);
      return reply;
    }
    const payloads = watchEnd(reply.payloads, (failure) => this.end(exchange, failure));
    return { kind: reply.kind, payloads };
  }

  end(exchange: Exchange, failure: unknown): void {
    if (exchange.isEnded) return;
    exchange.isEnded = true;
    for (const policy of this.onEnd) {
      try {
        policy.onEnd?.(exchange, failure);
      } catch (err) {
        // The answer is settled, and the other policies still have to hear of it.
        exchange.logger.error({ err, requestId: exchange.request.id }, "A policy failed.");
      }
    }
  }
}
