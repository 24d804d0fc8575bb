import { UNCOUNTED } from "../../server/memory/memory-account.js";
import type { DeferredFragment } from "../planner/plan.js";
import type { ExecutionArgs } from "./execute.js";
import { ExecutionContext, type ExecutorOptions } from "./execution-context.js";
import { FetchRunner } from "./fetch-runner.js";
import { ArenaFull } from "./memory/arena.js";
import type { PreparedPlan } from "./prepared-plan.js";
import { LINE_COPIES, writePayload } from "./write-payload.js";
import { type PendingPatch, smallestPatch } from "./writing/error-finder.js";
import { Defer20220824, IncrementalV02 } from "./writing/incremental-formats.js";

export interface DeferredExecutionArgs extends ExecutionArgs {
  readonly incrementalSpec?: "v0.2" | undefined;
  /** Hears how many errors each payload has. */
  onErrors?(count: number): void;
}

/**
 * Yields the payloads of a plan with `@defer`. Every fetch starts as early as it can. A fragment is
 * sent after its own fetches and its parent.
 */
export async function* executeDeferred(
  plan: PreparedPlan,
  args: DeferredExecutionArgs,
  options: ExecutorOptions,
): AsyncGenerator<string> {
  const context = new ExecutionContext(plan, args.variables, options, args.memory ?? UNCOUNTED);
  const progress = new Progress(plan, context, args);
  const format = args.incrementalSpec ? new IncrementalV02(context.memory) : new Defer20220824();
  let pending: PendingPatch[] = [];
  /** Of all that is written, and the least that what is pending will add. */
  let size = 0;

  /** Adds a patch to the next payload, or else the root. */
  function write(patch: PendingPatch | undefined, isFirst: boolean): void {
    const start = patch ?? {
      template: plan.template,
      record: context.root,
      path: [],
      deferredFragment: undefined,
    };
    const result = writePayload(context, { ...start, isFirst, defers: true });
    args.onErrors?.(result.errorCount);
    size += result.body.length;
    for (const { path } of result.patches) size += smallestPatch(path);
    if (size > options.mostBytes) throw new ArenaFull();
    context.memory.take(LINE_COPIES * result.body.length);
    for (const nested of format.add(result, patch)) pending.push(nested);
  }

  try {
    await progress.until(() => progress.isDone(undefined));
    write(undefined, true);
    yield format.takePayload(pending.length > 0);

    while (pending.length > 0) {
      const awaited = [...new Set(pending.map((object) => object.deferredFragment))];
      await progress.until(() => awaited.some((fragment) => progress.isDone(fragment)));
      const ready = pending.filter(({ deferredFragment }) => progress.isDone(deferredFragment));
      pending = pending.filter(({ deferredFragment }) => !progress.isDone(deferredFragment));
      const begun = new Set<DeferredFragment>();
      for (const patch of ready) {
        write(patch, !begun.has(patch.deferredFragment));
        begun.add(patch.deferredFragment);
      }
      yield format.takePayload(pending.length > 0);
    }
  } catch (error) {
    throw context.explain(error);
  } finally {
    // A fetch under an object that came out null may still be on its way.
    if (progress.isIdle) context.release();
    else context.close();
  }
}

/** Runs the fetches, and counts those that each deferred fragment still waits for. */
class Progress {
  private readonly open = new Map<DeferredFragment | undefined, number>();
  private wake: (() => void) | undefined;
  private failure: { error: unknown } | undefined;

  constructor(plan: PreparedPlan, context: ExecutionContext, { send }: ExecutionArgs) {
    for (const { deferredFragment } of plan.fetches) this.count(deferredFragment, 1);
    new FetchRunner(plan, context, send, {
      ended: ({ deferredFragment }) => {
        this.count(deferredFragment, -1);
        this.wake?.();
      },
      broke: (error) => {
        this.failure = { error };
        this.wake?.();
      },
    }).start();
  }

  get isIdle(): boolean {
    return [...this.open.values()].every((count) => count === 0);
  }

  isDone(fragment: DeferredFragment | undefined): boolean {
    return !this.open.get(fragment);
  }

  async until(condition: () => boolean): Promise<void> {
    while (!this.failure && !condition()) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.failure) throw this.failure.error;
  }

  private count(fragment: DeferredFragment | undefined, change: number): void {
    this.open.set(fragment, (this.open.get(fragment) ?? 0) + change);
  }
}
