import type { ExecutionResult } from "graphql";
import type { Operation } from "../../../server/document/operation.js";
import type { ClientRequest, Reply } from "../../../server/service.js";
import { watchEnd } from "../../../server/streams/watch-end.js";
import type { Observed } from "../../../server/telemetry/observer.js";
import { type FinderCall, type Found, watchFinders } from "../entities/watch-finders.js";
import type { SubgraphObserver } from "./subgraph-observer.js";

/** Tells the observers how one request goes. */
export class Observation implements Observed {
  readonly startedAt = performance.now();
  operation: Operation | undefined;
  errorCount = 0;
  private isEnded = false;

  constructor(
    readonly request: ClientRequest,
    private readonly observers: readonly SubgraphObserver[],
  ) {}

  /** Ends with the reply, or with its stream. */
  async follow(replying: Promise<Reply>): Promise<Reply> {
    const { cancellation } = this.request;
    // A request that runs out of time or memory ends then, though a resolver may never return.
    cancellation.add(() => cancellation.reason && this.end(cancellation.reason));
    let reply = await replying.catch((failure: unknown) => {
      this.end(failure);
      throw failure;
    });
    for (const observer of this.observers) reply = observer.onReply?.(this, reply) ?? reply;
    if (reply.kind !== "single") return { ...reply, payloads: watchEnd(reply.payloads, this.end) };
    this.end(undefined);
    return reply;
  }

  /** The request has passed every check, and is about to be executed. */
  admit(operation: Operation, context: object): void {
    if (this.isEnded) return;
    for (const observer of this.observers) observer.onOperation?.(this, operation);
    watchFinders(context, (call, next) => this.find(call, next, 0));
  }

  countErrors({ errors }: ExecutionResult): void {
    this.errorCount += errors?.length ?? 0;
  }

  private find(call: FinderCall, finder: () => Found, index: number): Found {
    const observer = this.observers[index];
    if (!observer) return finder();
    const next = (): Found => this.find(call, finder, index + 1);
    return observer.aroundFinder?.(this, call, next) ?? next();
  }

  private readonly end = (failure: unknown): void => {
    if (this.isEnded) return;
    this.isEnded = true;
    for (const observer of this.observers) observer.onEnd?.(this, failure);
  };
}
