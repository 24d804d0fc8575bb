import { reasonOf } from "../../lifecycle/reload/fetch-with-secrets.js";
import type { PolicyContext } from "../policy-context.js";

const MOST_BYTES = 8 * 1024 ** 2;
const TIMEOUT_MS = 20_000;
/** The longest that a registry holds up a shutdown. */
const CLOSING_MS = 3000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 60_000;
const WARNING_INTERVAL_MS = 60_000;

export interface Receiver {
  readonly name: string;
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
}

/** Posts reports one at a time. While the receiver is down they wait, and the oldest make room. */
export class ReportQueue {
  private readonly reports: Buffer<ArrayBuffer>[] = [];
  private bytes = 0;
  private sending: Promise<void> | undefined;
  private inFlight: AbortController | undefined;
  private isClosed = false;
  private pause = 0;
  private pausedUntil = 0;
  private readonly warnedAt = new Map<string, number>();

  constructor(
    private readonly receiver: Receiver,
    private readonly context: Pick<PolicyContext, "logger" | "memory">,
  ) {
    context.memory.addReserve({ bytes: () => this.bytes });
  }

  add(report: Buffer<ArrayBuffer>): void {
    this.reports.push(report);
    this.bytes += report.length;
    while (this.bytes > MOST_BYTES) {
      this.take();
      this.warn("are being dropped", "too many are waiting");
    }
  }

  /** Sends what is waiting, unless the last try has only just failed. */
  async send(): Promise<void> {
    if (performance.now() < this.pausedUntil) return;
    this.sending ??= this.sendAll().finally(() => {
      this.sending = undefined;
    });
    await this.sending;
  }

  async close(): Promise<void> {
    const timer = setTimeout(() => {
      this.isClosed = true;
      this.inFlight?.abort();
    }, CLOSING_MS);
    await this.sending;
    this.pausedUntil = 0;
    await this.send();
    clearTimeout(timer);
    if (this.reports.length > 0) this.warn("are lost", "the gateway is closing");
  }

  private take(): Buffer<ArrayBuffer> | undefined {
    const report = this.reports.shift();
    this.bytes -= report?.length ?? 0;
    return report;
  }

  private async sendAll(): Promise<void> {
    while (!this.isClosed) {
      const report = this.take();
      if (!report) return;
      try {
        await this.post(report);
        this.pause = 0;
      } catch (error) {
        this.reports.unshift(report);
        this.bytes += report.length;
        this.pause = Math.min(2 * this.pause || FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
        this.pausedUntil = performance.now() + this.pause;
        if (!this.isClosed) this.warn("are waiting", reasonOf(error));
        return;
      }
    }
  }

  /** Rejects if another try may go better. */
  private async post(body: Buffer<ArrayBuffer>): Promise<void> {
    const { url, headers } = this.receiver;
    const controller = new AbortController();
    this.inFlight = controller;
    const timer = setTimeout(() => controller.abort(new Error("no answer in time")), TIMEOUT_MS);
    try {
      const { signal } = controller;
      const response = await fetch(url, {
        method: "POST",
        headers,
        body,
        signal,
        redirect: "manual",
      });
      await response.body?.cancel();
      const { ok, status } = response;
      if (status >= 500 || status === 408 || status === 429)
        throw new Error(`HTTP status ${status}`);
      if (!ok) this.warn("are refused", `HTTP status ${status}`);
    } finally {
      clearTimeout(timer);
    }
  }

  private warn(state: string, reason: string): void {
    const now = performance.now();
    if (now - (this.warnedAt.get(state) ?? -WARNING_INTERVAL_MS) < WARNING_INTERVAL_MS) return;
    this.warnedAt.set(state, now);
    this.context.logger.warn({ reason }, `Usage reports to ${this.receiver.name} ${state}`);
  }
}
