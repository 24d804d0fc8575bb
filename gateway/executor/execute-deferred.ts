import { UNCOUNTED } from "../../server/memory/memory-account.js";
import type { DeferredFragment } from "../planner/plan.js";
import type { ExecutionArgs } from "./execute.js";
import { ExecutionContext, type ExecutorOptions } from "./execution-context.js";
import { FetchRunner } from "./fetch-runner.js";
import { ArenaFull } from "./memory/arena.js";
import type { PreparedPlan } from "./prepared-plan.js";
import { asOneLine, LINE_COPIES, type PayloadRoot, writePayload } from "./write-payload.js";
import { smallestPatch } from "./writing/error-finder.js";
import { type Announced, DEFER_20220824, INCREMENTAL_V0_2 } from "./writing/incremental-formats.js";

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
  const format = args.incrementalSpec ? INCREMENTAL_V0_2 : DEFER_20220824;
  let pending: Announced[] = [];
  let nextId = 0;
  /** Of all that is written, and the least that what is pending will add. */
  let size = 0;

  /** An object's `data` and `errors`, without the closing brace. */
  function write(root: Omit<PayloadRoot, "defers">): string {
    const { body, errorCount, patches } = writePayload(context, { ...root, defers: true });
    args.onErrors?.(errorCount);
    size += body.length;
    for (const patch of patches) {
      pending.push({ ...patch, id: nextId++ });
      size += smallestPatch(patch.path);
    }
    if (size > options.mostBytes) throw new ArenaFull();
    context.memory.take(LINE_COPIES * body.length);
    return asOneLine(body).slice(0, -1);
  }

  try {
    await progress.until(() => progress.isDone(undefined));
    const first = write({
      template: plan.template,
      record: context.root,
      path: [],
      deferredFragment: undefined,
      isFirst: true,
    });
    yield `${first},${format.announce(pending)}"hasNext":${pending.length > 0}}`;

    while (pending.length > 0) {
      const awaited = [...new Set(pending.map((object) => object.deferredFragment))];
      await progress.until(() => awaited.some((fragment) => progress.isDone(fragment)));
      const ready = pending.filter(({ deferredFragment }) => progress.isDone(deferredFragment));
      pending = pending.filter(({ deferredFragment }) => !progress.isDone(deferredFragment));
      const begun = new Set<DeferredFragment>();
      const known = pending.length;
      const delivered = ready.map((patch) => {
        const text = write({ ...patch, isFirst: !begun.has(patch.deferredFragment) });
        begun.add(patch.deferredFragment);
        return { patch, text };
      });
      const members = format.announce(pending.slice(known)) + format.deliver(delivered);
      yield `{${members}"hasNext":${pending.length > 0}}`;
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
