import { type ChildProcess, fork } from "node:child_process";
import { createInterface } from "node:readline";
import type { Address } from "../../server/http/listener.js";
import type { Variables } from "./read-env-file.js";

/** What a subgraph's process says once: that it serves, or why not, and which modules it loaded. */
export type StartReport = { readonly modules: string[] } & (
  | { readonly url: string }
  | { readonly fault: string }
);

interface Options {
  readonly variables: Variables;
  readonly isInspected: boolean;
  onLine(line: string): void;
}

/** With it, each process would try for the port that its parent has. */
const INSPECT_OPTION = /(^|\s)--inspect(-brk|-wait)?(=\S*)?(?=\s|$)/g;
const START_TIMEOUT_MS = 60_000;
const EXIT_TIMEOUT_MS = 3000;

/** A local subgraph, running in a process of its own on a free port. */
export class SubgraphProcess {
  readonly started: Promise<StartReport>;
  /** Resolves to how it ended, such as `status 1`. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;

  constructor(folder: string, { variables, isInspected, onLine }: Options) {
    const args = isInspected ? [folder, "inspected"] : [folder];
    const child = fork(new URL("./subgraph-main.js", import.meta.url), args, {
      env: { ...variables, NODE_OPTIONS: variables.NODE_OPTIONS?.replace(INSPECT_OPTION, "") },
      execArgv: ["--enable-source-maps"],
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    this.child = child;
    for (const input of [child.stdout, child.stderr]) {
      if (input) createInterface({ input }).on("line", onLine);
    }
    this.ended = new Promise((resolve) => {
      child.on("exit", (status, signal) => resolve(signal ?? `status ${status}`));
      child.on("error", ({ message }) => resolve(message));
    });
    this.started = new Promise((resolve) => {
      const fail = (fault: string): void => resolve({ fault, modules: [] });
      setTimeout(fail, START_TIMEOUT_MS, "The subgraph did not start within a minute.").unref();
      void this.ended.then((how) => fail(`The subgraph ended with ${how} before it served.`));
      // Some libraries send messages of their own, to a process manager that they expect.
      child.on("message", (message: { startReport?: StartReport } | null) => {
        if (message?.startReport) resolve(message.startReport);
      });
    });
  }

  /** Lets a debugger attach. */
  inspect(inspectAt: Address): void {
    // A process that has ended is reported elsewhere.
    this.child.send({ inspectAt }, () => {});
  }

  /** Lets the requests in flight finish, if they are quick. */
  async stop(): Promise<void> {
    const deadline = setTimeout(() => this.child.kill("SIGKILL"), EXIT_TIMEOUT_MS);
    this.child.kill("SIGTERM");
    await this.ended;
    clearTimeout(deadline);
  }
}
