import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Workload } from "../workloads/workload.js";
import { applyLoad } from "./apply-load.js";
import type { GatewayProcess } from "./gateway-process.js";
import { tokenPool } from "./guards.js";
import type { Sample } from "./result.js";
import type { Subgraphs } from "./subgraphs.js";

/** A gateway's batching can vary a little with timing. Sharing among clients saves far more. */
const LEAST_SHARE_OF_REQUESTS = 0.9;

/** One gateway on one workload. Each method rejects if the figures would not be fair. */
export class Entry {
  /** For each of the workload's requests, the subgraph requests that it takes when it is alone. */
  private readonly alone: number[] = [];
  /** So that no round repeats the tokens of the one before. */
  private sent = 0;

  constructor(
    private readonly process: GatewayProcess,
    private readonly workload: Workload,
    private readonly subgraphs: Subgraphs,
    private readonly folder: string,
  ) {}

  /** Compares each answer with the one in `agreed`, or puts it there if it is the first. */
  async check(agreed: Map<string, unknown>): Promise<void> {
    this.subgraphs.delays = this.workload.delays;
    for (const request of this.workload.requests) {
      const before = this.subgraphs.requests;
      const data = await this.process.ask(request);
      this.alone.push(this.subgraphs.requests - before);
      if (!agreed.has(request.query)) agreed.set(request.query, data);
      if (!isDeepStrictEqual(data, agreed.get(request.query))) {
        throw new Error(`Its answer differs from the first gateway's, for ${request.query}`);
      }
    }
  }

  async sample(seconds: number): Promise<Sample> {
    const { process, subgraphs, workload, alone } = this;
    subgraphs.delays = workload.delays;
    if (workload.guarded) tokenPool();
    const [cpuBefore, requestsBefore] = [process.cpuSeconds(), subgraphs.requests];
    const loading = applyLoad(process.url, workload, {
      seconds,
      folder: this.folder,
      sentBefore: this.sent,
    });
    const [{ operations, p50Ms, p99Ms }, peakMegabytes] = await Promise.all([
      loading,
      this.peakDuring(loading),
    ]);
    this.sent += operations;
    const perCpuSecond = operations / (process.cpuSeconds() - cpuBefore);

    const requests = subgraphs.requests - requestsBefore;
    let expected = 0;
    for (let i = 0; i < operations; i++) expected += alone[i % alone.length] ?? 0;
    if (requests < expected * LEAST_SHARE_OF_REQUESTS) {
      throw new Error(`It shared or cached requests: subgraphs saw ${requests}, not ${expected}.`);
    }
    return { perCpuSecond, p50Ms, p99Ms, peakMegabytes, subgraphRequests: requests / operations };
  }

  private async peakDuring(work: Promise<unknown>): Promise<number> {
    const ended = Promise.allSettled([work]);
    let peak = 0;
    do peak = Math.max(peak, this.process.residentMegabytes());
    while (!(await Promise.race([ended, sleep(50)])));
    return peak;
  }
}
