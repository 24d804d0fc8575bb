import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../../common/message-of.js";
import { OUTPUT } from "../folders.js";
import type { Gateway } from "../gateways.js";
import type { Graph, Workload } from "../workloads/workload.js";
import { Entry } from "./entry.js";
import { GatewayProcess } from "./gateway-process.js";
import type { Result } from "./result.js";
import { Subgraphs } from "./subgraphs.js";
import { writeSupergraph } from "./write-supergraph.js";

export interface Settings {
  readonly gateways: readonly Gateway[];
  readonly rounds: number;
  readonly seconds: number;
  readonly warmUp: number;
  readonly profile: boolean;
  /** The core that gateways run on. */
  readonly core: number;
}

/** Measures all workloads of one graph. Its gateways stay up together, and take turns under load. */
export class GraphRun {
  readonly results: Result[] = [];
  /** The CPU profiles that exist once the run is closed. */
  readonly profiles: string[] = [];
  readonly folder = mkdtempSync(join(tmpdir(), "sennit-bench-"));
  supergraph = "";
  private readonly subgraphs: Subgraphs;
  private readonly processes: GatewayProcess[] = [];
  private readonly entries = new Map<Result, Entry>();
  private readonly agreed = new Map<string, unknown>();

  constructor(
    private readonly graph: Graph,
    private readonly settings: Settings,
  ) {
    this.subgraphs = new Subgraphs(graph);
  }

  async measure(workloads: readonly Workload[]): Promise<void> {
    const { gateways, rounds, seconds, warmUp } = this.settings;
    await this.subgraphs.listen();
    this.supergraph = writeSupergraph(this.subgraphs, this.folder);
    const [plain, guarded] = [false, true].map((on) =>
      workloads.filter((w) => Boolean(w.guarded) === on),
    );
    for (const gateway of gateways) {
      if (plain?.length) await this.enter(gateway, plain, false);
      if (guarded?.length && gateway.checksTokens) await this.enter(gateway, guarded, true);
    }

    const turns = workloads.flatMap(({ name }) =>
      [...this.entries].filter(([result]) => result.workload === name),
    );
    for (const [result, entry] of turns)
      await attempt(result, "check", () => entry.check(this.agreed));
    for (const [result, entry] of turns)
      await attempt(result, "warm-up", () => entry.sample(warmUp));
    for (let round = 1; round <= rounds; round++) {
      // Every other round runs backwards, so that a drift in the machine's speed favours nobody.
      for (const [result, entry] of round % 2 ? turns : turns.toReversed()) {
        await attempt(result, `round ${round}`, async () =>
          result.samples.push(await entry.sample(seconds)),
        );
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.processes.map((process) => process.stop()));
    this.subgraphs.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async enter(gateway: Gateway, workloads: Workload[], guarded: boolean): Promise<void> {
    const startsMs: number[] = [];
    const starting = this.start(gateway, guarded, startsMs);
    for (const workload of workloads) {
      const result: Result = { gateway, workload: workload.name, samples: [], startsMs };
      this.results.push(result);
      await attempt(result, "start", async () =>
        this.entries.set(result, new Entry(await starting, workload, this.subgraphs, this.folder)),
      );
    }
  }

  /** Start-up has a target on the big graph, so there it is a median too. */
  private async start(
    gateway: Gateway,
    guarded: boolean,
    startsMs: number[],
  ): Promise<GatewayProcess> {
    const { subgraphs, supergraph, folder, settings } = this;
    const file = join(OUTPUT, `${guarded ? "guarded" : this.graph.name}.cpuprofile`);
    const profile = settings.profile && gateway.id === "sennit" ? file : undefined;
    const launch = { subgraphs, supergraph, folder, guarded, profile };
    for (;;) {
      const process = await GatewayProcess.start(gateway, launch, settings.core);
      startsMs.push(process.startMs);
      if (this.graph.name !== "big" || startsMs.length >= settings.rounds) {
        this.processes.push(process);
        if (profile) this.profiles.push(profile);
        return process;
      }
      await process.stop();
    }
  }
}

/** A failure ends that gateway's part in that workload, and the rest of the run goes on. */
async function attempt(result: Result, step: string, work: () => Promise<unknown>): Promise<void> {
  if (result.failure) return;
  const place = `${result.workload}, ${result.gateway.title}, ${step}`;
  try {
    await work();
    const sample = result.samples.at(-1);
    if (sample)
      console.error(`${place}: ${Math.round(sample.perCpuSecond)} operations per CPU second`);
  } catch (error) {
    result.failure = messageOf(error);
    console.error(`${place}: ${result.failure}`);
  }
}
