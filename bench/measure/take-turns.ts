import { deepStrictEqual } from "node:assert";
import type { Request } from "../workloads/workload.js";
import { applyLoad } from "./apply-load.js";
import { median } from "./result.js";

export interface Turns {
  readonly core: number;
  readonly rounds: number;
  readonly seconds: number;
  readonly warmUp: number;
}

/** One process, or several that answer as one. */
export interface Measured {
  readonly url: string;
  ask(request: Request): Promise<unknown>;
  cpuSeconds(): number;
}

const CONNECTIONS = 16;

/** Operations per CPU second. The servers have to agree on the answer, and then take turns. */
export async function ratesOf(
  servers: readonly Measured[],
  request: Request,
  { rounds, seconds, warmUp }: Turns,
  folder: string,
): Promise<number[]> {
  const [first, ...others] = await Promise.all(servers.map((server) => server.ask(request)));
  for (const other of others) deepStrictEqual(other, first);

  const workload = { requests: [request], connections: CONNECTIONS };
  const samples = servers.map((): number[] => []);
  for (let round = -1; round < rounds; round++) {
    for (const [at, server] of servers.entries()) {
      const before = server.cpuSeconds();
      const load = { seconds: round < 0 ? warmUp : seconds, folder, sentBefore: 0 };
      const { operations } = await applyLoad(server.url, workload, load);
      if (round >= 0) samples[at]?.push(operations / (server.cpuSeconds() - before));
    }
  }
  return samples.map(median);
}
