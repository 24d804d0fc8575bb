import type { Worker } from "node:cluster";
import type { Snapshot } from "../../../server/telemetry/tally.js";
import type { LedgerCall } from "../../policies/usage/record/primary-ledger.js";
import { Channel } from "./channel.js";
import {
  HISTORY_ACTION,
  METRICS_ACTION,
  ONE_WORKER_ACTION,
  SERVED_ACTION,
  type SupergraphHistory,
  USAGE_ACTION,
  type WorkerCall,
} from "./messages.js";
import { MetricTotals } from "./metric-totals.js";

const WORKER_TIMEOUT = 5_000;

/** The primary's half of `everyWorker`: takes one worker's call to all, and keeps what outlives them. */
export class Relay {
  private readonly serving = new Map<number, Channel>();
  private readonly totals = new MetricTotals();
  private history: SupergraphHistory | undefined;

  /** Answers the worker's calls. The function returned includes it in the others' calls. */
  connect(worker: Worker): () => void {
    const channel = new Channel(worker, (action, input) => this.answer(action, input));
    worker.once("disconnect", () => this.serving.delete(worker.id));
    return () => this.serving.set(worker.id, channel);
  }

  private async answer(action: string, input: unknown): Promise<unknown> {
    if (action === METRICS_ACTION) return this.gatherMetrics();
    if (action === USAGE_ACTION) {
      const { answerLedgerCall } = await import("../../policies/usage/record/primary-ledger.js");
      return answerLedgerCall(input as LedgerCall);
    }
    if (action === HISTORY_ACTION) return this.history;
    if (action === ONE_WORKER_ACTION) return this.callOne(input as WorkerCall);
    if (action !== SERVED_ACTION) return this.callAll(action, input);
    const last = String(input);
    this.history = { first: this.history?.first ?? last, last };
    return undefined;
  }

  private callOne({ worker, action, input }: WorkerCall): Promise<unknown> | undefined {
    return this.serving.get(worker)?.call(action, input, WORKER_TIMEOUT);
  }

  private callAll(action: string, input: unknown): Promise<unknown[]> {
    const channels = [...this.serving.values()];
    return Promise.all(channels.map((channel) => channel.call(action, input, WORKER_TIMEOUT)));
  }

  private async gatherMetrics(): Promise<Snapshot[]> {
    await Promise.allSettled(
      [...this.serving].map(async ([worker, channel]) => {
        const snapshot = await channel.call(METRICS_ACTION, null, WORKER_TIMEOUT);
        this.totals.record(worker, snapshot as Snapshot);
      }),
    );
    return this.totals.snapshots(new Set(this.serving.keys()));
  }
}
