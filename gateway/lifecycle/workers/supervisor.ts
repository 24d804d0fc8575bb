import cluster, { type Worker } from "node:cluster";
import { createLogger } from "../../../common/logger.js";
import { announceReady } from "./announce-ready.js";
import { type Message, type Ready, WORKER_VARIABLE } from "./messages.js";
import { Relay } from "./relay.js";

const FIRST_RESTART_DELAY = 100;
const LONGEST_RESTART_DELAY = 10_000;
/** A worker that dies younger than this makes the next restart wait twice as long. */
const SETTLED_AGE = 10_000;
const EXIT_INTERRUPTED = 130;

/** The primary process of `--workers`: starts them, restarts them, and passes signals on. */
export class Supervisor {
  private readonly logger = createLogger();
  private readonly relay = new Relay();
  private readonly living = new Set<Worker>();
  private readonly serving = new Set<Worker>();
  /** Workers that were still starting at a SIGHUP, and may have read the older supergraph. */
  private readonly toReload = new WeakSet<Worker>();
  private phase: "starting" | "serving" | "stopping" = "starting";
  private status = 0;
  private finish: (status: number) => void = () => undefined;

  constructor(private readonly count: number) {}

  /** Resolves to the exit status once all workers have ended. */
  run(): Promise<number> {
    process.on("SIGHUP", () => this.reload());
    process.on("SIGTERM", () => this.stop(0));
    process.on("SIGINT", () => {
      // Workers end at once when their primary does.
      if (this.phase === "stopping") process.exit(EXIT_INTERRUPTED);
      this.stop(0);
    });
    // One goes first, so that a fault in the config or the supergraph is reported once.
    this.start(FIRST_RESTART_DELAY);
    return new Promise((resolve) => {
      this.finish = resolve;
    });
  }

  private start(restartDelay: number): void {
    if (this.phase === "stopping") return;
    const worker = cluster.fork({ [WORKER_VARIABLE]: String(this.count) });
    const startedAt = performance.now();
    const joinRelay = this.relay.connect(worker);
    this.living.add(worker);
    // A failed write to a dying worker is followed by its exit. A failed spawn is not.
    worker.on("error", (err) => {
      if (worker.process.pid !== undefined) return;
      this.logger.error({ err }, "A worker could not be started");
      this.onExit(worker, restartDelay);
    });
    worker.on("message", (message: Message | null) => {
      if (message?.sennit !== "ready") return;
      joinRelay();
      this.onReady(worker, message);
    });
    worker.on("exit", () => {
      const settled = performance.now() - startedAt > SETTLED_AGE;
      this.onExit(worker, settled ? FIRST_RESTART_DELAY : restartDelay);
    });
  }

  private onReady(worker: Worker, ready: Ready): void {
    this.serving.add(worker);
    this.logger.level = ready.logLevel;
    this.logger.info({ pid: worker.process.pid }, "A worker is ready");
    if (this.toReload.has(worker)) worker.process.kill("SIGHUP");
    if (this.phase !== "starting") return;
    while (this.living.size < this.count) this.start(FIRST_RESTART_DELAY);
    if (this.serving.size < this.count) return;
    this.phase = "serving";
    announceReady(this.logger, ready);
  }

  private onExit(worker: Worker, delay: number): void {
    if (!this.living.delete(worker)) return;
    const hadServed = this.serving.delete(worker);
    const { pid, exitCode: code, signalCode: signal } = worker.process;
    if (this.phase === "starting") this.stop(signal === "SIGINT" ? 0 : 1);
    else if (this.phase === "stopping") this.stop(hadServed && code !== 0 ? 1 : 0);
    else if (!hadServed && this.living.size === 0) {
      this.logger.error("No worker is left, and a new one cannot start");
      this.stop(1);
    } else {
      this.logger.error({ pid, code, signal, delayMs: delay }, "A worker died, and is restarted");
      setTimeout(() => this.start(Math.min(2 * delay, LONGEST_RESTART_DELAY)), delay);
    }
  }

  private reload(): void {
    for (const worker of this.living) {
      if (this.serving.has(worker)) worker.process.kill("SIGHUP");
      else this.toReload.add(worker);
    }
  }

  private stop(status: number): void {
    this.status ||= status;
    if (this.phase !== "stopping") for (const { process } of this.living) process.kill("SIGTERM");
    this.phase = "stopping";
    if (this.living.size === 0) this.finish(this.status);
  }
}
