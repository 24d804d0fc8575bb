import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { UNIQUE, type Workload } from "../workloads/workload.js";
import { requestHeaders, tokenPool } from "./guards.js";

export interface Load {
  readonly operations: number;
  readonly p50Ms: number;
  readonly p99Ms: number;
}

const SCRIPT = fileURLToPath(new URL("load.lua", import.meta.url));
const DRAIN_SECONDS = 60;
let loads = 0;

/** Runs wrk against `url`. Rejects if any request failed or went unanswered. */
export async function applyLoad(
  url: string,
  workload: Pick<Workload, "requests" | "connections" | "guarded">,
  { seconds, folder, sentBefore }: { seconds: number; folder: string; sentBefore: number },
): Promise<Load> {
  const bodies = join(folder, "bodies.jsonl");
  writeFileSync(bodies, workload.requests.map((request) => JSON.stringify(request)).join("\n"));
  const tokens = join(folder, "tokens.txt");
  writeFileSync(tokens, workload.guarded ? tokenPool().join("\n") : "");
  const headers = Object.entries(requestHeaders(workload.guarded));
  const wrk = spawn("wrk", [
    ...["--threads", "1", "--connections", `${workload.connections}`, "--script", SCRIPT],
    ...["--duration", `${Math.ceil(seconds) + DRAIN_SECONDS}`, "--timeout", `${DRAIN_SECONDS}`],
    ...headers.flatMap(([name, value]) => ["--header", `${name}: ${value}`]),
    ...[url, "--", bodies, `${seconds}`, UNIQUE, `u${loads++}_`, tokens, `${sentBefore}`],
  ]);
  let output = "";
  for (const stream of [wrk.stdout, wrk.stderr]) {
    stream.on("data", (chunk: Buffer) => {
      output += chunk;
      // wrk would sit out its whole duration, but on SIGINT it reports and ends.
      if (!wrk.killed && output.includes("drained")) wrk.kill("SIGINT");
    });
  }
  await once(wrk, "close");

  const [, operations, failed] = /drained (\d+) (\d+)/.exec(output) ?? [];
  const [, p50, p99] = /latency (\d+) (\d+)/.exec(output) ?? [];
  if (!Number(operations) || !p50) throw new Error(`Not every request was answered:\n${output}`);
  if (failed !== "0") throw new Error(`${failed} of ${operations} answers under load had errors.`);
  return { operations: Number(operations), p50Ms: Number(p50) / 1000, p99Ms: Number(p99) / 1000 };
}
