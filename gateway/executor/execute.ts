import { type Memory, UNCOUNTED } from "../../server/memory/memory-account.js";
import type { Variables } from "../operation/conditions.js";
import { explainBreak } from "./explain-break.js";
import { FetchRunner } from "./fetch-runner.js";
import type { PreparedPlan } from "./prepared-plan.js";
import type { SendFetch } from "./send-fetch.js";
import { type Surroundings, Workspace } from "./workspace.js";
import { LINE_COPIES, writePayload } from "./write-payload.js";

/** What differs from one execution of a plan to the next. */
export interface Run {
  /** Coerced. */
  readonly variables: Variables;
  readonly send: SendFetch;
  readonly memory?: Memory | undefined;
}

export interface Answer {
  /** A whole GraphQL response. */
  readonly body: Buffer;
  readonly errorCount: number;
  /** Gives `body`'s memory to later requests. Call it when nothing can read `body` any more. */
  release(): void;
}

/** Makes all of a plan's fetches, and writes the answer. */
export function execute(plan: PreparedPlan, run: Run, surroundings: Surroundings): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const space = new Workspace(plan, run.variables, surroundings, run.memory ?? UNCOUNTED);
    // One more than there are fetches, so that a plan with none ends in the same way.
    let open = plan.fetches.length + 1;
    const broke = (error: unknown): void => {
      space.close();
      reject(explainBreak(error, surroundings));
    };
    const ended = (): void => {
      if (--open > 0) return;
      const subject = {
        template: plan.template,
        record: space.root,
        path: [],
        deferredFragment: undefined,
        isFirst: true,
        defers: false,
      };
      const { body, errorCount } = writePayload(space, subject);
      // An event goes on as a string.
      if (plan.operation.kind === "subscription") space.memory.take(LINE_COPIES * body.length);
      resolve({ body, errorCount, release: () => space.release() });
    };
    new FetchRunner(plan, space, run.send, { ended, broke }).start();
    try {
      ended();
    } catch (error) {
      broke(error);
    }
  });
}
