/**
 * Executes a plan.
 *
 * In: a plan, the variables, and a way to send a request to a subgraph. Out: the response's bytes.
 * Each fetch starts when those that it waits for have ended. It collects its representations, is
 * sent, and its response is scanned into records and merged into those that are there. After the
 * last one, the writer makes the response from the records. No JSON becomes JavaScript objects.
 */
import { type Memory, UNCOUNTED } from "../../server/memory/memory-account.js";
import type { Variables } from "../operation/conditions.js";
import { ExecutionContext, type ExecutorOptions } from "./execution-context.js";
import { FetchRunner } from "./fetch-runner.js";
import type { PreparedPlan } from "./prepared-plan.js";
import type { SendFetch } from "./send-fetch.js";
import { LINE_COPIES, writePayload } from "./write-payload.js";

/** What differs from one execution of a plan to the next. */
export interface ExecutionArgs {
  /** Coerced. */
  readonly variables: Variables;
  readonly send: SendFetch;
  readonly memory?: Memory | undefined;
}

export interface ExecutionResult {
  /** A whole GraphQL response. */
  readonly body: Buffer;
  readonly errorCount: number;
  /** Gives `body`'s memory to later requests. Call it when nothing can read `body` any more. */
  release(): void;
}

/** Makes all of a plan's fetches, and writes the answer. */
export function execute(
  plan: PreparedPlan,
  args: ExecutionArgs,
  options: ExecutorOptions,
): Promise<ExecutionResult> {
  return new Promise((resolve, reject) => {
    const context = new ExecutionContext(plan, args.variables, options, args.memory ?? UNCOUNTED);
    // One more than there are fetches, so that a plan with none ends in the same way.
    let open = plan.fetches.length + 1;
    const broke = (error: unknown): void => {
      context.close();
      reject(context.explain(error));
    };
    const ended = (): void => {
      if (--open > 0) return;
      const root = {
        template: plan.template,
        record: context.root,
        path: [],
        deferredFragment: undefined,
        isFirst: true,
        defers: false,
      };
      const { body, errorCount } = writePayload(context, root);
      // An event goes on as a string.
      if (plan.operation.kind === "subscription") context.memory.take(LINE_COPIES * body.length);
      resolve({ body, errorCount, release: () => context.release() });
    };
    new FetchRunner(plan, context, args.send, { ended, broke }).start();
    try {
      ended();
    } catch (error) {
      broke(error);
    }
  });
}
